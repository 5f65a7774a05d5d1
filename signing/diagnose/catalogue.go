package diagnose

import (
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/wire/rewrite"
)

// Mistakes lists the mistakes that the search can confirm, family by family. In a
// diagnosis their sentences name the exact field, hash or encoding.
func Mistakes() []Mistake {
	var all []Mistake
	for line := range strings.Lines(catalogue) {
		ids, _, _ := strings.Cut(line, "|")
		for id := range strings.FieldsSeq(ids) {
			all = append(all, describe(id))
		}
	}
	for _, v := range slices.Concat(rewrite.Bodies(), rewrite.URLs(), rewrite.Charsets(func(_, text string) string { return text })) {
		all = append(all, Mistake{v.ID, v.Explanation, v.Fix})
	}
	var listed []Mistake
	for _, family := range families {
		for _, m := range all {
			if strings.HasPrefix(m.ID, family.id+".") && !slices.ContainsFunc(listed, func(old Mistake) bool { return old.ID == m.ID }) {
				listed = append(listed, m)
			}
		}
	}
	return listed
}

// describe returns a mistake with words in its blanks. A blank is written
// <1:general words>, with the number of the word that takes their place.
func describe(id string, words ...string) Mistake {
	var line string
	for entry := range strings.SplitSeq(catalogue, "\n") {
		if ids, rest, _ := strings.Cut(entry, "|"); strings.Contains(" "+ids+" ", " "+id+" ") {
			line = rest
		}
	}
	var sentences [2]string
	for i, rest := range strings.SplitN(line, "|", 2) {
		for rest != "" {
			text, blank, found := strings.Cut(rest, "<")
			if blank, rest, _ = strings.Cut(blank, ">"); found {
				if n := int(blank[0] - '1'); n < len(words) && words[n] != "" {
					blank = blank[:2] + words[n]
				}
				text += blank[2:]
			}
			sentences[i] += text
		}
		if s := sentences[i]; s != "" {
			sentences[i] = strings.ToUpper(s[:1]) + s[1:]
		}
	}
	return Mistake{id, sentences[0], sentences[1]}
}

var families = []struct{ id, summary string }{
	{"body", "The body written again as JSON or as a form, left out, or replaced by a placeholder."},
	{"newline", "A line feed added or lost, other line endings, or a byte-order mark."},
	{"key", "This secret decoded, encoded, quoted, cut or in another case, and an empty one."},
	{"url", "Another part of the URL, or another spelling of it."},
	{"field", "A field left out, two swapped, or another separator."},
	{"case", "Upper case for lower case, and the reverse."},
	{"time", "A time a few seconds off, in another zone, in another unit or in another spelling."},
	{"encoding", "The right bytes in another encoding."},
	{"algorithm", "Another hash, or a plain hash and an HMAC mixed up."},
	{"charset", "Text in another character set or Unicode form."},
	{"string", "A line or a character of the string lost, doubled or changed in a usual way, or zero bytes after it."},
}

// catalogue has a mistake to a line: its id, its explanation and its fix. A mistake
// in a list has one id for the fields of a body, and one for any other list.
const catalogue = `
body.left-out|This signature was made over an empty body.|Sign the body's bytes as they are sent. A stream that was already read gives nothing.
body.placeholder|This signature was made with <1:a placeholder such as “[object Object]”> in place of the body.|Sign the exact bytes that are sent, and empty text when there are none.
body.hash-added|This signature includes <1:the body's hash>, which the rule leaves out of this request.|Leave that part out, with its separator.
body.hash-left-out|This signature was made without <1:the body's hash>.|Include it, even when the body is empty.
body.hash-empty|This signature was made with empty text in place of <1:the body's hash>, so only its separator was signed.|Where the rule has that hash, write it even for an empty body. Where it has none, leave out the separator too.
body.stand-in|This signature was made with <1:a stand-in such as UNSIGNED-PAYLOAD> in place of the body's hash.|Sign the body's hash, or send the stand-in in the header for that hash, where the service allows it.
body.hash-for-stand-in|This signature was made with the body's hash, but this request calls for another value in its place.|Sign what the header for that hash says, and UNSIGNED-PAYLOAD in a presigned S3 URL.
body.not-hashed|This signature was made with <1:the body> itself in place of its hash.|Hash it first, and sign the hash.
body.added|This signature covers the body, which this scheme does not sign.|Leave the body out of the message.
body.form-payload|This signature was made over the JSON in the form's payload field.|Sign the whole body, still encoded, with its payload=.
body.form-reordered|This signature was made with the form's fields in another order.|Encode the form once, and sign and send those bytes.
body.form-unsorted field.list-unsorted|This signature was made with <1:the fields or parameters> in the order in which they were sent.|Sort them by name, as the rule says.
body.form-sorted-any-case field.list-sorted-any-case|This signature was made with <1:the fields or parameters> sorted without regard to case.|Sort them as the rule says. By their bytes, upper case comes first.
body.form-sorted-as-bytes field.list-sorted-as-bytes|This signature was made with <1:the fields or parameters> sorted as plain bytes, by name and then by value.|Sort them in the scheme's own order, which its rule gives.
body.form-not-decoded field.list-not-decoded|This signature was made with <1:the fields or parameters> still percent-encoded.|Decode each name and value first.
body.form-plus-kept field.list-plus-kept|This signature was made with each + in <1:the fields or parameters> left as it is.|Decode them as a form, in which + is a space.
body.form-values-trimmed field.list-values-trimmed|This signature was made with the values of <1:the fields or parameters> trimmed.|Take the values before a framework trims them.
body.form-empty-dropped field.list-empty-dropped|This signature was made without <1:the fields or parameters> that are empty.|Keep them: the name of an empty one is signed too.
body.form-empty-kept field.list-empty-kept|This signature includes <1:the fields or parameters> that are empty.|Leave out each one that has no value.
body.form-left-in field.list-left-in|This signature was made with <2:an item that is never signed> left among <1:the fields or parameters>.|Leave it out of what is signed.
body.form-unfiltered field.list-unfiltered|This signature includes <1:the fields or parameters> that the rule leaves out.|Sign only those that the rule names.
body.form-repeats-kept field.list-repeats-kept|This signature was made with the same name and value more than once among <1:the fields or parameters>.|Write them once.
body.form-repeats-apart field.list-repeats-apart|This signature was made with a repeated name among <1:the fields or parameters>, written once for each value.|Write the name once, with <2:the scheme's separator> between its values.
body.form-raw field.list-raw|This signature was made over the text of <1:the fields or parameters> as it was sent.|Decode them, then sort and write them as the rule says.
newline.added|This signature was made with a line feed added to the end of <1:a value>.|Remove it. In a shell, use printf '%s' in place of echo; trim what is read from a file.
newline.lost|This signature was made without the last line feed of <1:a value>.|Keep that line feed: it is signed too. Trimming and a shell's $(…) both remove it.
newline.blank-line-lost|This signature was made without the blank line after the canonical headers.|End each header with a line feed, the last one too, and then add the one that separates the fields.
newline.crlf-added|This signature was made with CRLF added to the end of <1:a value>.|Remove it. PowerShell's pipes and Windows files add one.
newline.carriage-return|This signature was made with a carriage return at the end of <1:the secret>.|Save the file that holds it with LF line endings, or trim the value.
newline.crlf|This signature was made with CRLF in place of each line feed in <1:a value>.|Write \n, not the system's line ending, and sign the bytes that are sent.
newline.lf|This signature was made with a line feed in place of each CRLF in <1:a value>.|Read and sign it as bytes, so that its line endings stay as they are sent.
newline.escaped|This signature was made with a backslash and an n in place of a line feed in <1:a value>.|Write a real line feed where one belongs: use double quotes in PHP and Ruby, and printf in a shell.
newline.unescaped|This signature was made with a real line feed in place of each backslash and n in <1:a value>.|Pass it on unchanged: use printf '%s', since some shells' echo reads escapes.
newline.bom-added|This signature was made with a byte-order mark before <1:a value>.|Save and write it as UTF-8 without a byte-order mark.
newline.bom-lost|This signature was made without the byte-order mark that starts <1:a value>.|Sign the bytes that are sent, or send them without the mark.
newline.trimmed|This signature was made with the white space around <1:a value> trimmed.|Sign it untrimmed.
newline.echo-flag|This signature was made with “-n ” before <1:a value> and a line feed after it, by a shell whose echo knows no -n.|Use printf '%s' in place of echo -n.
newline.removed|This signature was made over the body without its line breaks.|Sign the bytes that are sent. Reading line by line drops the breaks, and so does curl -d @file.
newline.mac|A line feed was added to the raw MAC before it was encoded.|Pipe the MAC straight into the encoder, without echo.
newline.signature|The signature has a line ending after it.|Trim it, or use an encoder that adds none.
key.empty|This signature was made with an empty key, so a variable was probably not set.|Check that the variable that holds the secret is set where the code runs.
key.undefined|This signature was made with the text <1:“undefined” or “null”> as the key, so a variable was probably not set.|Check that the variable that holds the secret is set where the code runs.
key.not-decoded|This signature was made with <1:the secret> as text.|Decode it from <2:Base64 or hex> first.
key.decoded|This signature was made with <1:the secret> decoded from <2:Base64 or hex>.|Use it as text, exactly as it was issued.
key.decoded-after-prefix|This signature was made with whsec_ cut from <1:the secret> and the rest decoded from Base64, as Standard Webhooks does.|Use the whole of it as text.
key.decoded-twice|This signature was made with <1:the secret> decoded twice.|Decode it once.
key.wrong-decoding|This signature was made with <1:the secret> decoded from <2:another encoding>.|Decode it from <3:the one that the scheme names>.
key.odd-hex|This signature was made with <1:the secret> decoded from <2:hex although it has an odd number of digits>.|Hex has two digits for each byte. Check that all of it was copied, a leading 0 too, and give both sides the same.
key.encoded|This signature was made with <1:the secret> encoded in <2:Base64 or hex> once more.|Do not encode it. A value from a Kubernetes secret must be decoded first.
key.through-text|This signature was made with the key's bytes passed through a text decoding, which changed them.|Keep the decoded key as bytes, never as a string.
key.space-added|This signature was made with white space or an invisible character around <1:the secret>.|Trim it where the signer stores it.
key.quotes-added|This signature was made with quote marks around <1:the secret>.|Remove them where the signer stores it. Docker's --env-file and Windows' set keep quotes as part of the value.
key.bytes-literal|This signature was made with b'…' around <1:the secret>, as Python prints bytes.|Pass the bytes themselves, not str() of them.
key.space-given|<1:the secret> given here has white space or an invisible character around it, and the signer's has none.|Remove it here, and wherever this copy came from.
key.quotes-given|<1:the secret> given here has quote marks around it, and the signer's has none.|Remove them here, and wherever this copy came from.
key.prefix-cut|This signature was made without the prefix of <1:the secret>.|Use the whole of it, with its prefix.
key.prefix-kept|This signature was made with all of <1:the secret> decoded, prefix and stray characters too.|Cut the prefix, then decode the rest.
key.prefix-added|This signature was made with whsec_ before <1:the secret>.|Give both sides the same text, prefix included.
key.punctuation|This signature was made with a comma or a semicolon after <1:the secret>.|Remove it from the line in the signer's settings.
key.cut-short|This signature was made with <1:the secret> cut off at <2:a #, an = or a space>.|Put it in single quotes in the .env file or the shell, and split that line at its first = only.
key.expanded|This signature was made after a $ in <1:the secret> was read as the start of a variable.|Put it in single quotes in the .env file or the shell.
key.backslash|This signature was made without the backslashes in <1:the secret>.|Put it in single quotes, and read it with read -r.
key.percent-encoded|This signature was made with <1:the secret> URL-encoded.|Use it exactly as it was issued.
key.percent-decoded|This signature was made with <1:the secret> URL-decoded, which also turns + into a space.|Use it exactly as it was issued.
key.lower-case|This signature was made with <1:the secret> in lower case.|Use it exactly as it was issued: its case counts.
key.upper-case|This signature was made with <1:the secret> in upper case.|Use it exactly as it was issued: its case counts.
key.other-value|This signature was made with <1:the public key> in place of <2:the secret>.|Sign with <2:the secret>.
key.secret-as-id|<1:the secret> stands in the place of <2:the key's identifier>.|Put <2:the key's identifier> there. If this was sent or logged anywhere, replace the secret.
key.sent|The signature is the secret itself, <1:as it is or merely encoded>, and nothing was signed.|Send the MAC that is made with the secret. Whoever saw this request knows the secret, so replace the secret.
key.sent-as-plaintext|The signature is the key, with the secret itself in it, as the PLAINTEXT method of OAuth sends it.|Set the signature method to an HMAC, and check that the library took that option. If this was logged or sent without TLS, replace the secret.
key.derived-as-hex|This signature was made with <1:a derived key> as hex text.|Pass on each HMAC's raw bytes as the next key. Only the signature is written in hex.
key.derivation-skipped|This signature was made with a key that was derived without <1:one part of the scope>.|Make one HMAC for each part of the scope, in order.
key.derived-encoding|This signature was made with the derived key as <1:raw bytes or other text>.|Write it as <2:the scheme asks>, and use that text as the key without decoding it.
key.derivation-swapped|This signature was made with a key that was derived with the HMAC's key and message swapped.|To derive it, use <1:what the rule names first> as the key and <2:the other value> as the message.
key.hashed|This signature was made with the plain SHA-256 of <1:the secret> as the key.|Derive the key with an HMAC, as the rule says.
key.wrong-side|This signature was made with the secret <1:on the wrong side of> the message.|Put it <2:on the other side of> the message.
key.left-out|This signature is a hash of the message alone, so the secret was left out or is empty.|Add the secret before hashing, and check that its variable is set.
key.separator|This signature was made with <1:another separator> between the message and the secret.|Put <2:what the scheme names> between them.
key.not-derived|This signature was made with the secret itself as the key.|Derive the signing key from the secret first.
key.opening-lost|This signature was made without <1:the fixed text, such as AWS4,> before the secret.|Put it before the secret to make the first key.
key.separator-lost|This signature was made without the <1:separator> that ends the key.|Keep it, even when no second secret follows.
key.swapped|This signature was made with the key and the message swapped.|Check the order of the HMAC function's arguments: PHP takes the message first, most others the key.
url.option|This signature was made as if <1:an option about the URL> were <2:another choice>.|Choose that here if the service reads it so; otherwise change the signer.
url.added-after-signing|<1:one of the scheme's own parameters> was added to the URL after signing.|Add it first, then sign the URL.
url.parameter-not-sent|This signature was made with <1:one of the scheme's own parameters> in the URL, but the URL was sent without it.|Sign the URL that is sent.
url.parameters-left-in|This signature was made with the signature's own parameters left in the URL.|Leave them out of what is signed.
url.base-path-kept|This signature was made with the base path left in.|Sign only what follows the base path, or empty that option here if the service signs it.
url.base-path-cut|This signature was made without the first <1:segments> of the path.|Sign the whole path that is sent. A client's base URL or a proxy may hold the rest.
url.base-path-added|This signature was made with <1:a base path> before the path.|Sign the path that the service sees. A proxy may have cut that part.
url.proxy|This signature was made for the address that the request's Host or forwarding headers name, so a proxy has changed the URL.|Verify with the public URL that the sender called, with its scheme, host and port.
url.other-port|This signature was made with <1:another port> in the URL.|Sign and verify the public URL that the sender calls. A proxy may pass the request on to another port.
url.full|This signature was made with the full URL in place of <2:the path>.|Leave out the scheme and the host.
url.other-part|This signature was made with <1:one part of the URL> in place of <2:another>.|Sign <2:the part that the scheme names>, exactly as sent.
url.leading-slash|This signature was made without the slash that starts the path.|Keep that slash.
url.question-mark-kept|This signature was made with a question mark that the rule leaves out.|Sign no ? before a query that stands alone, or after a path that has no query.
url.question-mark-lost|This signature was made without the question mark between the path and the query.|Keep the ? there.
url.query-reordered|This signature was made with the query's parameters in another order.|Build the URL once, and sign and send that text. Some clients sort the query.
url.not-sorted|This signature was made with the parameters unsorted, as the query has them.|Write them as the rule says, then sort them by name and by value, as bytes: upper case comes first.
url.equals-lost|This signature was made without the = after a parameter that has no value.|Write the = for each parameter.
url.not-normalized|This signature was made with the URL as it was typed, not in its normal form.|Tidy it as the rule says: dot segments and doubled slashes in a canonical path, case and the default port in a base URL.
url.host-as-typed|This signature was made with the host as it was typed.|Write it in lower case, with no default port.
url.encoded-too-seldom|This signature was made with the path less percent-encoded than the rule asks.|Encode all but letters, digits, slashes and -._~. For S3 do that once, and for other services once more, so that %20 becomes %2520.
url.encoded-too-often|This signature was made with the path encoded twice, but this service wants it encoded once.|Sign %20 as %20, not as %2520.
url.query-in-base|This signature was made with the query left in the base URL.|Cut the URL at its ?, and sign the query among the parameters.
url.params-left-out|This signature was made without the query's parameters.|Sort them in with the other parameters.
url.not-hashed|This signature was made with <1:the URL> itself in place of its hash.|Hash it first, and sign the hash.
url.step-skipped|This signature was made without applying <1:one operation> to <2:the URL>.|Add that step.
field.option|This signature was made as if <1:an option> were <2:another choice>.|Choose that here if the service reads it so; otherwise change the signer.
field.content-type-empty|This signature was made with an empty Content-Type, but the request has one.|Set the header yourself before signing, so that the HTTP client adds none of its own.
field.content-type-cut|This signature was made without the charset or boundary of the Content-Type.|Sign the whole header as it is sent. HTTP clients often add that part late.
field.content-type-extended|This signature was made with <1:a charset or a boundary> added to the Content-Type.|Sign the header exactly as it is sent.
field.content-type-other|This signature was made with <1:another value> as the Content-Type.|Sign the header that is sent, and empty text if none is.
field.method|This signature was made with <1:another value> as the method.|Sign the method that is sent. A redirect can change it, and so can giving curl a body.
field.host|This signature was made with <1:a port, a scheme or a slash> added to the host.|Sign the Host header exactly as it is sent. HTTP clients leave out the default port.
field.left-out|This signature was made without <1:one of the fields>.|Include it, with its separator, even when it is empty.
field.empty|This signature was made with empty text in place of <1:one of the fields>.|Check that it is set before signing.
field.undefined|This signature was made with <2:“undefined” or “null”> in place of <1:one of the fields>.|Check that it is set before signing, and use empty text where there is none.
field.swapped|This signature was made with <1:one field> and <2:another> swapped.|Put <1:each field> before <2:the next, as the rule lists them>.
field.separator|This signature was made with <1:another separator> between the fields.|Join them with <2:the one that the scheme names>.
field.name-separator|This signature was made with <1:another separator> between each name and its value.|Put <2:what the scheme names> between them.
field.not-emptied|This signature was made with <1:a field> filled in, but the rule leaves it empty in this request.|Sign empty text in its place, and keep its separator.
field.not-replaced|This signature was made with <1:some text> left as it is in a name or a value.|Put <2:what the scheme names> in its place.
field.escaped|This signature was made with a backslash before each colon and backslash in the fields.|Join the fields as they are, with no escapes.
field.last-separator|This signature was made with a separator after the last field.|Put separators only between fields.
field.quotes-lost|This signature was made without the quote marks around the components' names.|Keep them, as in "@method": POST. A shell removes those that are not quoted themselves.
field.space-lost|This signature was made with no space after each component's colon.|Write a colon and one space between the name and the value.
field.not-hashed|This signature was made with <1:a value> itself in place of its hash.|Hash it first, and sign the hash.
field.step-skipped|This signature was made without applying <1:one operation> to <2:a value>.|Add that step.
field.misshapen|The signature itself is right, but the text around it is not what the service expects.|Write the header or parameter in the scheme's exact form.
case.not-lowered|This signature was made without putting the message in lower case.|Put all of it in lower case before signing.
case.not-raised|This signature was made without putting <1:a value> in upper case.|Put it in upper case before signing.
case.method|This signature was made with the method in lower case.|Write it in upper case.
case.changed|This signature was made with the whole message in <1:lower or upper> case.|Keep the case that the rule gives each field.
case.hash|This signature was made with <1:an inner hash> in upper-case hex.|Write it in lower case.
time.read-twice|This signature was made with a time <1:a little apart from> the one sent.|Read the clock once, and use that value both to sign and to send.
time.zone|This signature was made with a time <1:that is some hours (or half or quarter hours) from> the one sent, so one of them is local time.|Use UTC for both.
time.seconds|This signature was made with the time in whole seconds, but it was sent in milliseconds.|Sign the exact text that is sent, in the scheme's unit.
time.milliseconds|This signature was made with the time in milliseconds, but it was sent in seconds.|Sign the exact text that is sent, in the scheme's unit.
time.spelling|This signature was made with the time spelt like <1:another format>, not as it was sent.|Format the time once, and use that text both to sign and to send.
time.local-date|This signature was made with the date of the day <1:before or after> the request's time, as a local date can be.|Take the date from the first 8 characters of the UTC time that is sent.
time.key-date|This signature was made with the key of the day <1:before or after> the request's time.|Derive the key from the UTC date that is sent, and keep no key past midnight UTC.
time.twelve-hour|The time that was signed and the one sent are 12 hours apart, so one is on a 12-hour clock.|Write the hour with HH, not hh.
time.month-for-minute|This signature was made with the month and the minute mixed up in the time's pattern.|Write MM for the month and mm for the minute.
time.month-from-zero|This signature was made with the month before the one sent, as when months are counted from 0.|Add 1 to JavaScript's getUTCMonth().
time.week-year|The time that was signed and the one sent differ in the year, so one has the week-based year.|Write the year with yyyy, not YYYY.
encoding.other|The signature is written as <1:another encoding>.|Write it as <2:the scheme asks>.
encoding.upper-case|The signature is written in upper-case hex.|Write it in lower case.
encoding.url-safe|The signature is written as <1:URL-safe Base64>, with - and _ for + and /.|Write it as <2:the scheme asks>.
encoding.padding-lost|The signature has lost the = that ends its Base64.|Keep the padding.
encoding.base64-of-hex|The signature is the Base64 of the MAC's hex text.|Take the raw bytes, and write those as <2:the scheme asks>. OpenSSL needs -binary, and PHP's hash_hmac a last argument of true.
encoding.base64-twice|The signature was encoded in Base64 twice.|Write the raw bytes once, as <2:the scheme asks>.
encoding.leading-zeros|The signature is hex that has lost its leading zeros.|Write bytes, not one big number: two digits for each.
encoding.byte-zeros|The signature is hex in which each byte has lost its leading zero.|Write two digits for each byte, as with %02x.
encoding.percent-encoded|The signature is URL-encoded once too often.|Encode it once in a URL, and not at all in a header.
encoding.plus-as-space|Each + in the signature has turned into a space.|URL-encode the signature, so that + is sent as %2B.
encoding.slash-escaped|Each / in the signature has a backslash before it, as in JSON.|Parse the JSON that it came from.
encoding.wrapped|The Base64 is broken into lines.|Keep it on one line: use base64 -w0 or openssl base64 -A.
encoding.first-line|The Base64 was broken into lines of 76 characters, and only the first was sent, so the rest of the secret went untested.|Keep it on one line: use base64 -w0.
encoding.tool-output|The signature has a command's own words around it, such as “(stdin)=”.|Keep only the digest, as with awk '{print $NF}' after openssl.
encoding.bytes-literal|The signature has b'…' around it, as Python prints bytes.|Call .decode() on it.
encoding.quoted|The signature has quote marks around it.|Remove them.
encoding.prefixed|The signature has a prefix that does not belong there.|Remove it.
encoding.one-character|The signature is right but for one character: <1:it was changed, lost or added>.|Copy and send it unchanged, and look for whatever trims, escapes or retypes it on the way.
encoding.truncated|The signature is cut short.|Send all of it, and check that all of it was copied.
encoding.shell-damage|The raw MAC passed through sed or a shell variable, which dropped some of its bytes.|Pipe openssl's binary output straight into base64.
encoding.mac-as-text|The raw MAC was read as text before it was encoded, which changed its bytes.|Encode the bytes themselves.
encoding.percent-skipped|This signature was made without percent-encoding <1:a value>.|Encode each byte but A-Z, a-z, 0-9 and -._~ as %XX.
encoding.percent-plus|This signature was made with + for a space in <1:a value>.|Write a space as %20: use an RFC 3986 encoder, not one for forms.
encoding.percent-set|This signature was made with <1:a value> percent-encoded with <2:another set of characters kept>.|Keep exactly A-Z, a-z, 0-9 and -._~, and write each other byte as %XX.
encoding.inner|This signature was made with <1:an inner hash> written as <2:another encoding>.|Write it as <3:the scheme asks>.
encoding.inner-zeros|This signature was made with leading zeros lost from <1:an inner hash>.|Write two hex digits for each byte.
encoding.inner-tool-output|This signature was made with a command's own words left around <1:an inner hash>.|Keep only the digest: md5sum and sha1sum print a dash after it, and openssl a name before it.
algorithm.hmac|This signature is an HMAC with <1:another hash>.|Use <2:the one that the scheme names>.
algorithm.hash|This signature is a hash made with <1:another algorithm>.|Use <2:the one that the scheme names>.
algorithm.hmac-for-hash|This signature is an HMAC, but the scheme uses a plain hash.|Join the message and the secret as the rule says, and hash that text.
algorithm.inner|This signature was made with <1:a value> hashed by <2:another algorithm>.|Use <3:the one that the scheme names>.
algorithm.plain-hash|This signature is a plain <1:hash> of the message with no key, not an HMAC.|Use an HMAC, with the secret as its key.
algorithm.keyed-hash|This signature is a plain <1:hash> of <2:the key and the message together>, not an HMAC.|Use an HMAC, with the secret as its key.
string.line-blanked|This signature was made with <1:a line> left empty.|Sign the value that is sent. If it is a header's, set that header before signing, so that the HTTP client adds none of its own.
string.line-dropped|This signature was made without <1:a line>.|Sign that line too. If it is a header, it may have been added after signing.
string.line-doubled|This signature was made with <1:a line> written twice.|Write it once.
string.lines-swapped|This signature was made with <1:a line> and the next one swapped.|Write the lines in the order that the rule gives.
string.line-moved|This signature was made with the lines in another order: <1:one of them> comes <2:later>.|Sort the lines as the rule says.
string.blank-line-added|This signature was made with one more blank line before <1:a line>.|Count the line feeds: each empty field has one, and no more.
string.blank-line-lost|This signature was made without the blank line that is <1:one of the lines>.|Keep the line feed of each field, even of one that is empty.
string.space-added|This signature was made with a space <2:in> <1:a line>.|Remove that space before signing.
string.space-lost|This signature was made without the white space <2:in> <1:a line>.|Sign the line with its spaces, or send it without them.
string.value-case|This signature was made with the value of <1:a line> in <2:another> case.|Sign the value in the case in which it is sent.
string.name-case|This signature was made with the name of <1:a line> in <2:another> case.|Write the name in the case that the rule gives.
string.line-case|This signature was made with <1:a line> in <2:another> case.|Keep the case that the rule gives that line.
string.charset-cut|This signature was made without the charset in <1:a line>.|Sign the whole Content-Type as it is sent. HTTP clients often add that part late.
string.charset-added|This signature was made with <2:a charset> added to <1:a line>.|Sign the Content-Type exactly as it is sent.
string.method|This signature was made with <2:another method> as <1:the first line>.|Sign the method that is sent. A redirect can change it, and so can giving curl a body.
string.payload-hash|This signature was made with <2:the hash of an empty body or UNSIGNED-PAYLOAD> as <1:the last line>.|Sign the hash of the body that is sent, or the stand-in that the request names.
string.port-lost|This signature was made without the port in <1:the line of the host>.|Sign the host as it is sent, with its port.
string.host|This signature was made with <2:a port, a scheme or a slash> added to <1:the line of the host>.|Sign the Host header exactly as it is sent. HTTP clients leave out the default port.
string.media-type|This signature was made with <2:another Content-Type> in <1:a line>.|Send the exact Content-Type that was signed. A presigned URL is good for that one alone.
string.length-smaller|This signature was made with <2:a smaller number> in <1:a line>.|If that is the Content-Length, count the body's bytes, not its characters.
string.query-as-url|This signature was made with the query written as in a URL, after <1:the line of the path>.|Give each parameter a line of its own, as the rule says.
string.query-lost|This signature was made without the query that ends <1:a line>.|Sign the query too, or the sub-resources that the rule names.
string.parameter-dropped|This signature was made without <2:one parameter> in <1:a line>.|Sign every parameter that is sent, but for those that the rule leaves out.
string.parameters-encoded|This signature was made with <2:other percent-encoding> in <1:a line>.|Encode each value exactly as the rule says, and no more often.
string.character-lost|This signature was made without <1:one character>.|Sign the exact text that is sent.
string.character-single|This signature was made with <1:a doubled character> written once, where it stands twice.|Sign the exact text that is sent. Joining paths and reading escapes can both undo a doubling.
string.character-doubled|This signature was made with <1:one character> written twice.|Sign the exact text that is sent. Joining paths and escaping can both double a character.
string.zeros-added|This signature was made with <1:zero bytes> after <2:the string>.|Pass the length of the text, not the size of its buffer: strlen, not sizeof.
string.zeros-lost|This signature was made without the zero bytes that end <1:the string>.|Sign all the bytes that are sent, or send the text without them.
`
