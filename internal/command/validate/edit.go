package validate

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/imsloop/imsloop/internal/proto/sip"
	"github.com/imsloop/imsloop/internal/testcase/table"
)

// withField gives a field another value wherever it occurs, and adds it if it is not there.
func withField(m *sip.Message, f table.Field, value string) *sip.Builder {
	return editField(m, f, &value)
}

func withoutField(m *sip.Message, f table.Field) *sip.Builder { return editField(m, f, nil) }

// editField sets a field, or with nil removes it.
func editField(m *sip.Message, f table.Field, value *string) *sip.Builder {
	b := sip.Edit(m)
	whole := f.Part == table.Whole && f.Param == ""
	switch class := f.Class(); {
	case f.Header == table.Body:
		return editBody(m, f, value)
	case f.Header == table.ReasonPhrase:
		return b.SetStatus(m.Status, *value)
	case f.Header == table.RequestURI:
		b.StartLine = m.Method + " " + editAddress(sip.Address{URI: m.RequestURI()}, f, value).URI.String() + " " + sip.Version
		return b
	case value == nil && f.Param == "" && f.Part != table.Port && f.Part != table.DisplayName:
		if f.Header == "Content-Length" {
			return b.ForceContentLength("")
		}
		return b.Remove(f.Header)
	case f.Header == "Content-Length":
		return b.ForceContentLength(*value)
	case f.Header == "Content-Type" && whole && m.ContentType() == sip.SDPType:
		// Any other type would also take the SDP away.
		return b.SetBody(sip.Multipart("mutant", sip.Part{Type: sip.SDPType, Body: m.Body}))
	case f.Part == table.Number:
		return b.Set(f.Header, *value+" "+m.CSeq().Method)
	case class == table.Credentials:
		auth, _ := sip.ParseAuth(cmp.Or(m.Get(f.Header), "Digest"))
		if whole {
			auth.Scheme = *value
		} else {
			auth.Params = editParams(auth.Params, f.Param, value)
		}
		return b.Set(f.Header, auth.String())
	case whole:
		return b.Set(f.Header, *value)
	}
	var elements []string
	for _, h := range m.List(f.Header) {
		elements = append(elements, editElement(h.Value, f, value))
	}
	if elements == nil {
		elements = append(elements, editElement(exampleOf(table.Field{Header: f.Header}), f, value))
	}
	return b.Set(f.Header, strings.Join(elements, ", "))
}

func editElement(text string, f table.Field, value *string) string {
	switch f.Class() {
	case table.Via:
		return editVia(text, f, value)
	case table.Address, table.AddressList:
		address, _ := sip.ParseAddress(text)
		return editAddress(address, f, value).String()
	default:
		end := strings.LastIndexByte(text, '>') + 1
		token, params, _ := strings.Cut(text[end:], ";")
		v, _ := sip.ParseValue(strings.TrimSuffix("x;"+params, ";"))
		if f.Part == table.AccessType {
			return *value + v.Params.String()
		}
		return text[:end] + token + editParams(v.Params, f.Param, value).String()
	}
}

func editVia(text string, f table.Field, value *string) string {
	via, _ := sip.ParseVia(text)
	switch f.Part {
	case table.Transport:
		via.Transport = *value
	case table.Host:
		via.Host = *value
	case table.Port:
		via.Port = portOf(value)
	default:
		via.Params = editParams(via.Params, f.Param, value)
	}
	return via.String()
}

func editAddress(a sip.Address, f table.Field, value *string) sip.Address {
	switch {
	case f.Part == table.URI && f.Param != "":
		a.URI.Params = editParams(a.URI.Params, f.Param, value)
	case f.Param != "":
		a.Params = editParams(a.Params, f.Param, value)
	case f.Part == table.URI:
		a.URI, _ = sip.ParseURI(*value)
	case f.Part == table.Host:
		a.URI.Host = *value
	case f.Part == table.Port:
		a.URI.Port = portOf(value)
	case value == nil:
		a.Display = ""
	default:
		a.Display = *value
	}
	return a
}

func portOf(value *string) int {
	if value == nil {
		return 0
	}
	port, _ := strconv.Atoi(*value)
	return port
}

func editParams(params sip.Params, name string, value *string) sip.Params {
	if value == nil {
		return params.Without(name)
	}
	wasQuoted := slices.ContainsFunc(params, func(p sip.Param) bool { return strings.EqualFold(p.Name, name) && strings.HasPrefix(p.Value, `"`) })
	if wasQuoted || !sip.IsToken(*value) {
		return params.With(name, sip.Quote(*value))
	}
	return params.With(name, *value)
}

// editBody changes the parts that a field names, or a header of theirs.
func editBody(m *sip.Message, f table.Field, value *string) *sip.Builder {
	var parts []sip.Part
	found := false
	for _, p := range m.Parts() {
		named := f.MediaType == "" || strings.EqualFold(p.Type, f.MediaType)
		found = found || named
		switch {
		case !named:
		case f.Param == "" && value == nil:
			continue
		case f.Param == "":
			p.Body = []byte(*value)
		case value == nil:
			p.Headers = (&sip.Builder{Headers: slices.Clone(p.Headers)}).Remove(f.Param).Headers
		default:
			p.Headers = (&sip.Builder{Headers: slices.Clone(p.Headers)}).Set(f.Param, *value).Headers
		}
		parts = append(parts, p)
	}
	if !found && value != nil {
		parts = append(parts, newPart(f, *value))
	}
	return withParts(m, parts)
}

func newPart(f table.Field, value string) sip.Part {
	part := sip.Part{Type: cmp.Or(f.MediaType, "text/plain"), Body: []byte(value)}
	headers := (&sip.Builder{}).Add("Content-Type", part.Type)
	if f.Param != "" {
		headers.Add(f.Param, value)
	}
	part.Headers = headers.Headers
	return part
}

func withoutPart(m *sip.Message, mediaType string) *sip.Builder {
	return withoutField(m, table.Field{Header: table.Body, MediaType: mediaType})
}

func withParts(m *sip.Message, parts []sip.Part) *sip.Builder {
	b := sip.Edit(m)
	switch multipart := strings.HasPrefix(m.ContentType(), "multipart/"); {
	case len(parts) == 0:
		return b.SetBody("", nil)
	case !multipart && len(parts) == 1 && len(m.Body) > 0:
		b.Headers = slices.Clone(parts[0].Headers) // the message's own
		b.Body = parts[0].Body
		return b
	case !multipart && len(parts) == 1:
		b.Remove("Content-Type")
		b.Headers, b.Body = append(b.Headers, parts[0].Headers...), parts[0].Body
		return b
	case !multipart:
		parts[0].Headers = nil
	}
	return b.SetBody(sip.Multipart("mutant", parts...))
}
