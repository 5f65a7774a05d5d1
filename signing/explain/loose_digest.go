package explain

import (
	"cmp"
	"slices"
	"strings"

	"github.com/signwright/signwright/internal/lang/fields"
	"github.com/signwright/signwright/internal/lang/model"
	"github.com/signwright/signwright/signing"
	"github.com/signwright/signwright/signing/catalog"
	"github.com/signwright/signwright/signing/internal/evidence"
	"github.com/signwright/signwright/signing/recipe"
)

// A log may show a digest outside any request. Each is tried in the place where a scheme has its signature.

// senderDigests returns the digests that may be the sender's, for a request that carries no signature of a known scheme.
func (in *inquiry) senderDigests() (all []evidence.Digest) {
	if text := strings.TrimSpace(in.Signature); text != "" {
		return []evidence.Digest{{Text: text}}
	}
	for _, h := range in.shown.Headers {
		if isSignatureMAC(h.Name, h.Value) {
			all = append(all, evidence.Digest{Text: h.Value, Header: h.Name})
		}
	}
	const mostHeaders = 3
	if all != nil {
		return all[:min(len(all), mostHeaders)]
	}
	for _, d := range in.shown.Digests {
		if d.Role != evidence.Computed && !sameMAC(d.Text, in.Computed) && (all == nil || all[0].Role != evidence.Sent || d.Role == evidence.Sent) {
			all = append(all, d)
		}
	}
	return all
}

// looseReadings puts each such digest into the request, under each scheme that it may be of.
func (in *inquiry) looseReadings(bases, unsigned []*reading) (all []*reading) {
	var suspects catalog.Catalog
	for _, r := range unsigned {
		suspects = append(suspects, r.scheme)
	}
	for _, e := range in.said {
		suspects = append(suspects, e.scheme)
	}
	if in.learnt != nil {
		suspects = append(suspects, in.learnt.scheme)
	}
	isNamed, digests := slices.Clone(suspects), in.senderDigests()
	var mentioned catalog.Catalog
	if in.Scheme == nil && digests != nil {
		var others catalog.Catalog
		mentioned, others = senders(in.opening(), digests)
		suspects = slices.Concat(suspects, mentioned, others)
	}
	const mostBases = 16
	for _, base := range bases[:min(len(bases), mostBases)] {
		for i := range digests {
			base := *base
			base.digest, base.signature = &digests[i], ""
			for at, scheme := range suspects {
				if slices.Index(suspects, scheme) == at {
					all = append(all, in.placed(base, scheme, slices.Contains(isNamed, scheme), slices.Contains(mentioned, scheme))...)
				}
			}
		}
	}
	return all
}

// placed returns the reading with its digest where a scheme has its signature, or none if it does not fit there.
func (in *inquiry) placed(r reading, scheme *recipe.Recipe, isNamed, mentioned bool) []*reading {
	if r.scheme, r.basis = scheme, anyWebhook; mentioned {
		r.basis = shaped
	}
	values := map[string]string{}
	if read, err := scheme.Read(r.request, in.Inputs); err == nil {
		values = read.Values
	}
	values[recipe.TimeValue], values[recipe.NonceValue] = cmp.Or(values[recipe.TimeValue], in.shown.Timestamp), cmp.Or(values[recipe.NonceValue], in.shown.ID)
	values[recipe.SignatureValue], r.signature = firstMAC(r.digest.Text), firstMAC(r.digest.Text)
	var written []string
	for _, f := range fields.Of((*model.Recipe)(scheme)) {
		// Of several places for one value, the first will do.
		if f.In != recipe.InHeader || f.Texts(r.request) != nil || slices.Contains(written, f.Value) {
			continue
		}
		text, filled, _ := f.Fill((*model.Recipe)(scheme), r.request, nonEmpty(values))
		if !evidence.IsBare(r.digest.Text) && holdsMAC(f, r.digest.Text) {
			if text, filled = r.digest.Text, true; r.digest.Header == "" {
				r.basis = shaped
			}
		}
		if filled {
			if r.request, written = f.Write(r.request, text), append(written, f.Value); f.Holds(recipe.SignatureValue) {
				r.signature = ""
			}
		}
	}
	v, err := in.verify(&r, in.standIn())
	switch fits := err == nil && v.Signature == signing.Mismatch; {
	case isNamed && (fits || in.Scheme != nil || r.digest.Header == ""):
		r.basis = named
	case !fits:
		return nil
	}
	r.minor = r.minor || r.basis == anyWebhook
	return []*reading{&r}
}

// holdsMAC reports whether text has a field's form, with a MAC where the signature goes.
func holdsMAC(f fields.Field, text string) bool {
	found, fits := f.Parse(text)
	return fits && slices.ContainsFunc(found, func(v fields.Found) bool { return v.ID == recipe.SignatureValue && evidence.IsBare(v.Value) })
}

func nonEmpty(values map[string]string) map[string]string {
	kept := map[string]string{}
	for id, value := range values {
		if value != "" {
			kept[id] = value
		}
	}
	return kept
}

// firstMAC returns a digest without what stands around it.
func firstMAC(text string) string {
	if macs := evidence.MACs(text); macs != nil {
		return macs[0]
	}
	return strings.TrimSpace(text)
}

func sameMAC(a, b string) bool {
	return b != "" && (firstMAC(a) == firstMAC(b) || slices.Contains(evidence.MACs(a), firstMAC(b)))
}
