package ladder

import (
	"fmt"
	"strings"

	"github.com/imsloop/imsloop/internal/record/trace"
)

// Mermaid writes the ladder as a Mermaid sequence diagram.
func (l Ladder) Mermaid() string {
	var b strings.Builder
	fmt.Fprintf(&b, "sequenceDiagram\n    title %s\n", mermaidText(l.Title))
	for i, p := range l.Parties {
		fmt.Fprintf(&b, "    participant P%d as %s\n", i, mermaidText(p))
	}
	for _, r := range l.Rows {
		text := r.Label
		if r.Call != "" {
			text = "[" + r.Call + "] " + text
		}
		if r.Step != "" {
			text = r.Step + ". " + text
		}
		if r.Mark != Clean {
			text += " [" + string(r.Mark) + "]"
		}
		text = mermaidText(text)
		if remarks := r.remarks(); remarks != "" {
			text += "<br/>" + mermaidText(remarks)
		}
		switch r.Kind {
		case trace.Message:
			fmt.Fprintf(&b, "    P%d%sP%d: %s\n", r.From, mermaidArrow(r), r.To, text)
		case trace.Action:
			fmt.Fprintf(&b, "    Note over P0: %s\n", text)
		default:
			fmt.Fprintf(&b, "    Note over P0,P%d: %s\n", max(len(l.Parties)-1, 0), text)
		}
	}
	return b.String()
}

func mermaidArrow(r Row) string {
	stroke, head := "-", ">>"
	if r.Retransmission {
		stroke = "--"
	}
	if r.Lost {
		head = "x"
	}
	return stroke + head
}

// mermaidText writes as entity codes the characters that Mermaid would take for syntax or markup.
func mermaidText(s string) string {
	var b strings.Builder
	for _, r := range s {
		if strings.ContainsRune("#;<>&%\"`${}\\", r) {
			fmt.Fprintf(&b, "#%d;", r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}
