#!/usr/bin/env bash
# Signs requests as shell scripts do, and prints them as JSON in the shape of oracle_test.go's `signed`.
set -euo pipefail

secret='example-Shell-secret-3'
date='Fri, 15 Mar 2024 12:00:00 GMT'
body='{"name":"Ann","ids":[1,2]}'

# show GROUP NAME FAMILIES SIGNATURE HEADER...; $scheme, $url and $secret describe the rest.
show() {
	local group=$1 name=$2 families=$3 signature=${4//$'\n'/\\n} headers='' header
	for header in "${@:5}" 'Content-Type: application/json'; do
		header=${header//$'\n'/\\n}
		headers+="${headers:+,}{\"name\":\"${header%%: *}\",\"value\":\"${header#*: }\"}"
	done
	printf '{"group":"%s","name":"%s/%s","scheme":"%s","secret":"%s","now":"2024-03-15T12:00:05Z","signature":"%s","families":[%s],"untested":%s,' \
		"$group" "$scheme" "$name" "$scheme" "$secret" "$signature" "$families" "${untested:-false}"
	printf '"request":{"method":"POST","url":"%s","headers":[%s],"body":"%s"}}\n' "$url" "$headers" "$(printf %s "$body" | openssl base64 -A)"
}
hex() { openssl dgst "-$1" -hmac "$2" | sed 's/^.* //'; }
b64() { openssl dgst "-$1" -hmac "$2" -binary | openssl base64 -A; }
newline='["newline"]' key='["key"]' encoding='["encoding"]'

scheme=uploadcare url=https://api.uploadcare.com/files/storage/
uploadcare() { show "$@" "Date: $date" 'Accept: application/vnd.uploadcare-v0.7+json' "Authorization: Uploadcare examplepublickey3:$4"; }
message() { printf 'POST\n%s\napplication/json\n%s\n/files/storage/' "$1" "$date"; }
md5=$(printf %s "$body" | md5sum | cut -d' ' -f1)
echoed=$(echo "$body" | md5sum | cut -d' ' -f1)
right=$(message "$md5") both=$(message "$echoed")
uploadcare right printf '' "$(printf %s "$right" | hex sha1 "$secret")"
uploadcare single 'echo into openssl' "$newline" "$(echo "$right" | hex sha1 "$secret")"
uploadcare single 'echo into md5sum' "$newline" "$(message "$echoed" | hex sha1 "$secret")"
uploadcare pair 'echo into md5sum and openssl' "$newline,$newline" "$(echo "$both" | hex sha1 "$secret")"
uploadcare pair 'both echoes, in Base64' "$newline,$newline,$encoding" "$(echo "$both" | b64 sha1 "$secret")"
uploadcare single 'echo -n without -e' "$newline" "$(echo -n "${right//$'\n'/\\n}" | hex sha1 "$secret")"
uploadcare single "the dash of md5sum kept" '["encoding","field","body"]' "$(message "$(printf %s "$body" | md5sum)" | hex sha1 "$secret")"
uploadcare single "the label of openssl kept" "$encoding" "$(printf %s "$right" | openssl dgst -sha1 -hmac "$secret")"
uploadcare single 'Content-MD5 for the hash' "$encoding" "$(message "$(printf %s "$body" | openssl md5 -binary | base64)" | hex sha1 "$secret")"
uploadcare single 'quotes eaten by the shell' '["body"]' "$(message "$(printf %s "${body//\"/}" | md5sum | cut -c-32)" | hex sha1 "$secret")"
untested=true uploadcare single 'unset variable' "$key" "$(printf %s "$right" | hex sha1 '')"
untested=true uploadcare single 'no -hmac' '["algorithm"]' "$(printf %s "$right" | sha1sum | cut -c-40)"

scheme=onshape url='https://cad.onshape.com/api/documents?q=Gear' nonce=Ab3dEf6hIj9lMn2pQr5tUv8xY
onshape() { show "$@" "Date: $date" "On-Nonce: $nonce" "Authorization: On exampleAccessKey3:HmacSHA256:$4"; }
lines() { printf '%s\n' POST "$nonce" "$date" application/json /api/documents q=Gear; }
lowered=$(lines | tr '[:upper:]' '[:lower:]')
onshape right echo '' "$(echo "$lowered" | b64 sha256 "$secret")"
onshape single 'command substitution eats the line feed' "$newline" "$(printf %s "$lowered" | b64 sha256 "$secret")"
onshape single 'no tr' '["case"]' "$(lines | b64 sha256 "$secret")"
onshape single 'no -binary' "$encoding" "$(echo "$lowered" | hex sha256 "$secret" | openssl base64 -A)"
onshape single 'a .env file with CRLF' '["newline","key"]' "$(echo "$lowered" | b64 sha256 "$secret"$'\r')"
onshape pair 'quotes from a .env file, and no tr' "$key,[\"case\"]" "$(lines | b64 sha256 "\"$secret\"")"

scheme=coredination url='https://app.coredination.net/api/1/job?limit=5'
coredination() { show "$@" 'API-Key: example-api-key-3' 'API-Signature-Timestamp: 1710504000000' "API-Signature: $4"; }
right='POST_1710504000000_/job?limit=5'
coredination right printf '' "$(printf %s "$right" | b64 sha1 "$secret")"
coredination single 'here-string' "$newline" "$(b64 sha1 "$secret" <<<"$right")"
coredination pair 'echo and hex' "$newline,$encoding" "$(echo "$right" | hex sha1 "$secret")"
coredination single 'Base64 of all that openssl prints' "$encoding" "$(printf %s "$right" | openssl dgst -sha1 -hmac "$secret" | openssl base64 -A)"

scheme=onlyoffice url=https://office.example.com/apisystem/portal/get
onlyoffice() { show "$@" "Authorization: ASC abc:20240315120000:$4"; }
onlyoffice right 'echo -ne' '' "$(echo -ne '20240315120000\nabc' | b64 sha1 "$secret")"
onlyoffice single 'echo -e' "$newline" "$(echo -e '20240315120000\nabc' | b64 sha1 "$secret")"
# shellcheck disable=SC2028
onlyoffice pair 'plain echo' "$newline,$newline" "$(echo '20240315120000\nabc' | b64 sha1 "$secret")"
onlyoffice single 'date without -u' '["time"]' "$(printf '%s\nabc' "$(TZ=IST-5:30 date -d @1710504000 +%Y%m%d%H%M%S)" | b64 sha1 "$secret")"

scheme=onshape-basic url=https://cad.onshape.com/api/documents
basic() { show "$@" "Authorization: Basic $4"; }
basic right printf '' "$(printf %s "exampleAccessKey3:$secret" | base64)"
basic single 'echo into base64' "$newline" "$(echo "exampleAccessKey3:$secret" | base64)"
basic single 'CRLF into base64' "$newline" "$(printf '%s\r\n' "exampleAccessKey3:$secret" | base64)"
basic single 'the secret as the access key' "$key" "$(printf %s "$secret:$secret" | base64 -w0)"
basic single "PowerShell's Unicode" '["charset"]' "$(printf %s "exampleAccessKey3:$secret" | iconv -t UTF-16LE | base64 -w0)"
secret=exampleSecretKey0123456789exampleSecretKey012345
wrapped=$(printf %s "exampleAccessKey01234567:$secret" | base64)
basic single 'wrapped at 76' '["newline","encoding"]' "$wrapped"
basic single 'wrapped at 76, unquoted' '["newline","encoding"]' "${wrapped//$'\n'/ }"
basic pair 'echo, wrapped at 76' "$newline,[\"newline\",\"encoding\"]" "$(echo "exampleAccessKey01234567:$secret" | base64)"

scheme=uploadcare-simple url=https://api.uploadcare.com/files/
simple() { show "$@" 'Accept: application/vnd.uploadcare-v0.7+json' "Authorization: Uploadcare.Simple $4"; }
simple right plain '' "examplepublickey3:$secret"
simple single 'quotes from a .env file' "$key" "examplepublickey3:'$secret'"

scheme=onepagecrm url=https://app.onepagecrm.com/api/v3/contacts.json secret='exampleKey33+/8AexampleKey33+/8AexampleKey0='
onepagecrm() { show "$@" 'X-OnePageCRM-UID: example-user-3' 'X-OnePageCRM-TS: 1710504000' "X-OnePageCRM-Auth: $4"; }
decoded() { openssl dgst -sha256 -mac HMAC -macopt "hexkey:$(base64 -d <<<"$secret" | od -An -v -tx1 | tr -d ' \n')" | sed 's/^.* //'; }
dotted() { printf 'example-user-3.1710504000.POST.%s.%s' "$("$@" "$url" | sha1sum | cut -c-40)" "$("$@" "$body" | sha1sum | cut -c-40)"; }
onepagecrm right printf '' "$(dotted printf %s | decoded)"
onepagecrm single '-hmac takes text' "$key" "$(dotted printf %s | hex sha256 "$secret")"
onepagecrm pair 'echo into both hashes' "$newline,$newline" "$(dotted echo | decoded)"
onepagecrm pair 'echo, and the key as text' "$newline,$key" "$(hex sha256 "$secret" <<<"$(dotted printf %s)")"
onepagecrm pair 'echo everywhere' "$newline,$newline,$newline" "$(decoded <<<"$(dotted echo)")"
