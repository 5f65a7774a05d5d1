// For tests alone: the part of Apple's CommonCrypto that snippets use, over OpenSSL.
#pragma once
#include <openssl/evp.h>
#include <openssl/hmac.h>
#include <stdint.h>

typedef uint32_t CC_LONG;
typedef uint32_t CCHmacAlgorithm;
enum { kCCHmacAlgSHA1, kCCHmacAlgMD5, kCCHmacAlgSHA256, kCCHmacAlgSHA384, kCCHmacAlgSHA512, kCCHmacAlgSHA224 };

#define CC_MD5_DIGEST_LENGTH 16
#define CC_SHA1_DIGEST_LENGTH 20
#define CC_SHA224_DIGEST_LENGTH 28
#define CC_SHA256_DIGEST_LENGTH 32
#define CC_SHA384_DIGEST_LENGTH 48
#define CC_SHA512_DIGEST_LENGTH 64

#define DIGEST(name, algorithm) \
    static inline unsigned char *name(const void *data, CC_LONG length, unsigned char *digest) { \
        return EVP_Digest(data, length, digest, NULL, algorithm(), NULL) ? digest : NULL; \
    }
DIGEST(CC_MD5, EVP_md5)
DIGEST(CC_SHA1, EVP_sha1)
DIGEST(CC_SHA224, EVP_sha224)
DIGEST(CC_SHA256, EVP_sha256)
DIGEST(CC_SHA384, EVP_sha384)
DIGEST(CC_SHA512, EVP_sha512)
#undef DIGEST

static inline void CCHmac(CCHmacAlgorithm algorithm, const void *key, size_t keyLength, const void *data, size_t length, void *mac) {
    const EVP_MD *digests[] = {EVP_sha1(), EVP_md5(), EVP_sha256(), EVP_sha384(), EVP_sha512(), EVP_sha224()};
    HMAC(digests[algorithm], key ? key : "", (int)keyLength, data, length, mac, NULL);
}
