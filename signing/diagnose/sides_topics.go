package diagnose

// topic is what the mistakes of one kind mean to each side.
type topic struct {
	headline string
	// The rest is for a verifier. Where there is no headline or fix, the signer's serves.
	fault                 Side
	verifierHeadline, fix string
	// ofRule means that the sender follows another rule: the verifier's fault only if they chose theirs.
	ofRule bool
	// shared means that the fault is the same when the signer asks. Otherwise it is then theirs.
	shared bool
}

const (
	bodyHeadline     = "The body that was signed is not the one sent."
	keyHeadline      = "The key is used in another form."
	messageHeadline  = "The signed text is built another way."
	encodingHeadline = "The signature is written another way."
	rawBytesFix      = "Verify the raw bytes as they arrive, before any parser reads them."
	tellTheSender    = "Only the sender can put this right. Tell them: "
)

var (
	rewrittenBody = &topic{headline: bodyHeadline, fault: Verifier,
		verifierHeadline: "Your framework rewrote the body.", fix: rawBytesFix}
	changedBody = &topic{headline: bodyHeadline, fault: Verifier,
		verifierHeadline: "The body was changed after it was signed.", fix: "Your framework rewrote the body, or a log or the clipboard did. " + rawBytesFix}
	otherURL = &topic{headline: "The URL that was signed is not the one sent.", fault: Verifier,
		verifierHeadline: "The sender called another URL.", fix: "Verify with the public URL that the sender called, exactly as it is set there. A proxy or your framework may show you another."}
	proxiedURL = &topic{headline: "A proxy changed the URL.", fault: Transit, shared: true,
		fix: "Verify with the public URL that the sender called, with its scheme, host and port."}
	changedHeader = &topic{headline: "The method or a header is not the one that was signed.", fault: UnknownSide,
		fix: "Verify with the method and the headers as they were sent. If they arrive like this, the sender or a proxy has changed them."}
	droppedOnTheWay = &topic{headline: "A signed header did not arrive.", fault: Transit, shared: true,
		fix: "Have each proxy on the way let that header pass, and verify with all the headers as they arrive."}

	keyForm = &topic{headline: keyHeadline, fault: Verifier,
		fix: "Do as the sender does: use the secret in that form."}
	secretCopy = &topic{headline: "The secret was changed where it is stored.", fault: Verifier,
		verifierHeadline: "Each side stores the secret a little differently.", fix: "Make both copies of the secret the same, character for character: yours and the sender's."}
	oddSecret = &topic{headline: "The secret has an odd number of hex digits.", fault: UnknownSide, shared: true,
		fix: "Hex has two digits for each byte. Check that you and the sender both have all of it, a leading 0 too."}
	ownCopy     = &topic{headline: "Your copy of the secret has stray characters.", fault: Verifier}
	unsetSecret = &topic{headline: "The variable for your secret was not set.", fault: Verifier,
		fix: "Set the variable where your code runs, and give its value here."}

	otherOption = &topic{headline: "An option is set another way.", fault: Verifier,
		fix: "Do as the sender does: choose that here, and in your own code."}
	otherHash = &topic{headline: "The signature is made with another algorithm.", fault: Verifier, ofRule: true,
		fix: "Do as the sender does: use that algorithm."}
	otherEncoding = &topic{headline: encodingHeadline, fault: Verifier, ofRule: true,
		fix: "Do as the sender does: write your own result that way before you compare the two."}
	otherKeyRule = &topic{headline: keyHeadline, fault: Verifier, ofRule: true,
		fix: "Do as the sender does: make and use the key that way."}
	otherMessage = &topic{headline: messageHeadline, fault: Verifier, ofRule: true,
		fix: "Do as the sender does: build the text that you verify that way."}
	otherString = &topic{headline: "The text that was signed differs a little from this one.", fault: Verifier,
		fix: "Verify the exact text that the sender signed: make that change to yours, or find what altered it after it arrived."}
	givenString = &topic{headline: messageHeadline, fault: Verifier,
		fix: "Do as the sender does: build that part as your string has it. The key and the encoding are right."}
	departure = &topic{headline: "The sender does not follow this scheme's rule.", fault: Signer,
		fix: "Check that this is the sender's scheme. If it is, do as it does for now. " + tellTheSender}

	unusedSecret = &topic{headline: "The secret is not used as the key.", fault: Signer,
		verifierHeadline: "The sender did not use the secret as the key."}
	exposedSecret = &topic{headline: "The secret itself was sent in place of a signature.", fault: Signer}
	unsetVariable = &topic{headline: "A variable was not set.", fault: Signer}
	unsignedBody  = &topic{headline: bodyHeadline, fault: Signer,
		verifierHeadline: "The sender signed one body and sent another."}
	spoiltSignature = &topic{headline: encodingHeadline, fault: Signer,
		verifierHeadline: "The sender writes the signature wrongly."}
	miswrittenTime = &topic{headline: "The time is written wrongly.", fault: Signer,
		verifierHeadline: "The sender writes the time wrongly."}
	brokenRule = &topic{headline: "The request breaks a rule of the scheme.", fault: Signer}

	damagedSignature = &topic{headline: "The signature is damaged.", fault: UnknownSide,
		fix: "Take the whole signature, exactly as it arrives. If it arrives like this, the sender or a proxy has damaged it."}
	noSignature = &topic{headline: "The request has no signature.", fault: UnknownSide,
		fix: "Check that the sender has a secret set, and that no proxy or framework drops the signature."}
	lateTime = &topic{headline: "The request is too old, or a clock is wrong.", fault: UnknownSide, shared: true,
		fix: "Check the receiver's clock as well as the sender's. Verify each request as it arrives, not after a queue."}
	earlyTime = &topic{headline: "The request is dated in the future, so a clock is wrong.", fault: UnknownSide, shared: true,
		fix: "Check the receiver's clock as well as the sender's."}
)

// topicsByID has the mistakes whose topic is not their family's. The first match counts, and * ends a prefix.
var topicsByID = []struct {
	topic *topic
	ids   string
}{
	{rewrittenBody, "body.differs body.hash-differs"},
	{unsignedBody, "body.left-out body.placeholder body.json-python-str body.line-ends-* body.quotes-lost-in-sending body.single-quotes-sent"},
	{proxiedURL, "url.proxy url.other-port"},
	{changedHeader, "field.content-type-* field.host field.method"},
	{droppedOnTheWay, "field.signed-header-missing"},
	{oddSecret, "key.odd-hex"},
	{exposedSecret, "key.sent*"},
	{ownCopy, "key.space-given key.quotes-given"},
	{secretCopy, "key.space-added key.quotes-added key.bytes-literal key.prefix-cut key.prefix-added key.punctuation key.cut-short key.expanded key.backslash key.percent-* key.lower-case key.upper-case"},
	{unusedSecret, "key.empty key.undefined key.left-out key.other-value key.secret-as-id algorithm.plain-hash"},
	{unsetVariable, "field.placeholder field.empty field.undefined"},
	{otherOption, "field.option url.option"},
	{otherHash, "algorithm.length"},
	{otherEncoding, "encoding.other encoding.percent-encoded"},
	{otherKeyRule, "key.deriv* key.not-derived key.hashed key.swapped key.wrong-side key.separator* key.opening-lost"},
	{givenString, "field.their-string"},
	{damagedSignature, "encoding.malformed encoding.truncated encoding.one-character encoding.plus-as-space encoding.slash-escaped encoding.quoted field.signature-misshapen newline.signature"},
	{spoiltSignature, `encoding.tool-output encoding.bytes-literal encoding.shell-damage encoding.mac-as-text encoding.leading-zeros
		encoding.byte-zeros encoding.wrapped encoding.first-line newline.mac field.misshapen`},
	{noSignature, "field.signature-missing"},
	{lateTime, "time.stale"},
	{earlyTime, "time.future"},
	// These are in how the rule is followed, and no change to a request brings them about.
	{otherMessage, `encoding.percent-* encoding.inner* newline.echo-flag time.spelling time.seconds time.milliseconds string.zeros-added
		body.hash-* body.stand-in body.not-hashed body.added body.form-payload body.form-unsorted body.form-sorted-a* body.form-not-decoded
		body.form-plus-kept body.form-values-trimmed body.form-empty-* body.form-left-in body.form-unfiltered body.form-repeats-* body.form-raw
		url.full url.other-part url.leading-slash url.question-mark-* url.not-* url.equals-lost url.encoded-too-* url.query-in-base
		url.params-left-out url.parameters-left-in url.step-skipped`},
}
