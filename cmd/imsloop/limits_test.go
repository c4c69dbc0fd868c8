package main

import (
	"fmt"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// limit ties a row of docs/limits.md to its constant. If a file can reach it, command gives the arguments for one of size n.
type limit struct {
	constant string
	command  func(t *testing.T, n int) []string
}

// withFile makes a command whose last argument is a file.
func withFile(command string, text func(n int) string) func(*testing.T, int) []string {
	return func(t *testing.T, n int) []string { return append(strings.Fields(command), save(t, "f.yaml", text(n))) }
}

func inConfig(text func(int) string) func(*testing.T, int) []string {
	return withFile("show C.2 --config", text)
}
func inCase(text func(int) string) func(*testing.T, int) []string { return withFile("show", text) }
func inMessage(text func(int) string) func(*testing.T, int) []string {
	return withFile("inspect", text)
}

// repeated is text with its middle repeated until it has n of the thing. The rest already has some.
func repeated(before, middle, after string, some int) func(int) string {
	return func(n int) string { return before + strings.Repeat(middle, n-some) + after }
}

func numbered(before, format string) func(int) string {
	return func(n int) string {
		text := []string{before}
		for i := range n {
			text = append(text, fmt.Sprintf(format, i))
		}
		return strings.Join(text, "")
	}
}

const (
	optionsHead = "OPTIONS sip:a@b SIP/2.0\r\nVia: SIP/2.0/UDP b;branch=z9hG4bK1\r\nFrom: <sip:a@b>;tag=1\r\nTo: <sip:a@b>\r\n" +
		"Call-ID: 1\r\nCSeq: 1 OPTIONS\r\nMax-Forwards: 70\r\n"
	inviteRows = "steps:\n  - ue: INVITE\n    headers: |\n"
)

func inBody(kind string, body func(int) string) func(*testing.T, int) []string {
	return inMessage(func(n int) string {
		return fmt.Sprintf("%sContent-Type: %s\r\nContent-Length: %d\r\n\r\n%s", optionsHead, kind, len(body(n)), body(n))
	})
}

func nestedParts(n int) string {
	body := "x"
	for level := n - 1; level >= 0; level-- {
		kind := "text/plain"
		if level < n-1 {
			kind = fmt.Sprintf("multipart/mixed;boundary=b%dx", level+1)
		}
		body = fmt.Sprintf("--b%[1]dx\r\nContent-Type: %s\r\n\r\n%s\r\n--b%[1]dx--\r\n", level, kind, body)
	}
	return body
}

func nestedIncludes(t *testing.T, n int) []string {
	name := save(t, "f.yaml", "steps: [{pause: 1s}]")
	for range n {
		name = save(t, "f.yaml", fmt.Sprintf("steps: [{include: '%s'}]", name))
	}
	return []string{"show", name}
}

func manyAliases(n int) string {
	const piece = 1 << 18
	return "a: &a " + strings.Repeat("x", piece-1024) + "\nb: [" + strings.Repeat("*a, ", (n-1)/piece) + "]"
}

var limits = map[string]limit{
	"A case, configuration, MSD or SIP text file": {"internal/text/textfile.MaxSize", inConfig(repeated("#", " ", "", 1))},
	"YAML tokens in a file":                       {"internal/text/yamlfile.maxTokens", inConfig(func(n int) string { return strings.Repeat("- a\n", (n+1)/2) })},
	"Levels of YAML or JSON":                      {"internal/text/yamlfile.maxDepth", inConfig(repeated("", "[", "", 0))},
	"Bytes in a YAML key":                         {"internal/text/yamlfile.maxKey", inConfig(repeated("", "k", ": a", 0))},
	"A YAML file with its aliases expanded":       {"internal/text/yamlfile.maxWeight", inConfig(manyAliases)},
	"Bytes in a setting":                          {"internal/config.maxValue", inConfig(repeated("subscriber: {password: ", "x", "}", 0))},
	"Items in a list of settings":                 {"internal/config.maxItems", inConfig(repeated("subscriber: {impus: [", "'sip:a@b',", "]}", 0))},
	"An audio file":                               {constant: "media.maxClipBytes"},
	"A file that `diff` reads":                    {constant: "internal/output/diff.maxFileSize"},

	"Steps, includes counted":               {"internal/testcase/casefile.maxSteps", inCase(repeated("steps:\n", "  - pause: 1s\n", "", 0))},
	"Steps of a case to be validated":       {"internal/command/validate.MaxSteps", withFile("validate", repeated("steps:\n", "  - pause: 1s\n", "", 0))},
	"Depth of includes; a cycle is refused": {"internal/testcase/casefile.maxIncludeDepth", nestedIncludes},
	"Variations":                            {"internal/testcase/casefile.maxVariations", inCase(numbered("steps: [C.2]\nvariations:\n", "  v%d: {}\n"))},
	"Rows in a table":                       {"internal/testcase/casefile.maxRows", inCase(numbered(inviteRows, "      X-%d: a\n"))},
	"Characters in a row":                   {"internal/testcase/table.MaxRowLength", inCase(repeated(inviteRows+"      X: ", "a", "", 3))},
	"Placeholders in a row":                 {"internal/testcase/table.maxPlaceholders", inCase(repeated(inviteRows+"      X: ", "(number)-", "", 0))},
	"Combinations of choices in a row":      {"internal/testcase/table.maxCombinations", inCase(repeated(inviteRows+"      X: (a", "|b", ")", 1))},
	"Words in a condition":                  {"internal/testcase/table.maxConditionWords", inCase(repeated(inviteRows+"      X: a [if ", "not ", "A1]", 1))},
	"A time in a step":                      {"internal/testcase/casefile.MaxDuration", inCase(func(n int) string { return fmt.Sprintf("steps: [{pause: %ds}]", n) })},
	"A time in a setting":                   {"internal/config.maxWait", inConfig(func(n int) string { return fmt.Sprintf("ss: {timeout: %ds}", n) })},

	"A SIP message":                            {"internal/proto/sip.MaxSize", inMessage(repeated(optionsHead+"\r\n", "x", "", len(optionsHead)+2))},
	"Header fields in a message or a part":     {"internal/proto/sip.MaxHeaders", inMessage(repeated(optionsHead, "X: a\r\n", "Content-Length: 0\r\n\r\n", 7))},
	"Parts in a body":                          {"internal/proto/sip.MaxParts", inBody("multipart/mixed;boundary=b", repeated("", "--b\r\n\r\nx\r\n", "--b--\r\n", 0))},
	"Multiparts inside each other":             {"internal/proto/sip.maxNesting", inBody("multipart/mixed;boundary=b0x", nestedParts)},
	"Lines in an SDP":                          {"internal/proto/sdp.MaxLines", inMessage(repeated("v=0\r\n", "a=x\r\n", "", 1))},
	"Media sections in an SDP":                 {"internal/proto/sdp.MaxMedia", inMessage(repeated("v=0\r\n", "m=audio 0 RTP/AVP 0\r\n", "", 0))},
	"An XML body":                              {constant: "internal/body/xmlbody.maxSize"},
	"Levels of XML":                            {constant: "internal/body/xmlbody.maxDepth"},
	"Digits in an address of an SMS":           {constant: "internal/body/sms.maxDigits"},
	"Octets in the TPDU of an SMS":             {constant: "internal/body/sms.maxTPDU"},
	"Octets of user data in an SMS":            {constant: "internal/body/sms.maxOctets"},
	"Parameters of a challenge or credentials": {constant: "internal/security/digest.maxParams"},
	"Security mechanisms in a list":            {constant: "internal/security/secagree.maxMechanisms"},
	"Parameters of a security mechanism":       {constant: "internal/security/secagree.maxParams"},
	"Frames in an AMR payload":                 {constant: "internal/proto/payload/amr.MaxFrames"},
	"Frames in an EVS payload":                 {constant: "internal/proto/payload/evs.MaxFrames"},
	"An H.264 NAL unit in fragments":           {constant: "internal/proto/payload/h264.MaxUnit"},

	"The length of a run, simulated or real": {"internal/command/runner.maxSimulated", withFile("run", func(n int) string {
		return fmt.Sprintf("steps: [{pause: %ds}, {pause: %[1]ds}]", (n-1)/2+n%2)
	})},
	"Messages in one run or call":                                     {constant: "ss/internal/record.MaxEntries"},
	"Calls at once in `imsloop ss`":                                   {constant: "ss/internal/dispatch.maxSessions"},
	"Requests that await their final response":                        {constant: "internal/proto/transaction.MaxServers"},
	"TCP connections of an SS or a UE":                                {constant: "internal/sim/network.MaxConnections"},
	"What a TCP peer leaves unread":                                   {constant: "internal/sim/network.maxUnsent"},
	"What a TCP peer inside ESP leaves unread":                        {constant: "internal/security/ipsec.maxUnsent"},
	"Sets of security associations left by past calls":                {constant: "ss/internal/pcscf.maxLingering"},
	"Parts of one SMS":                                                {constant: "internal/body/sms.MaxParts"},
	"Texts that wait to be sent":                                      {constant: "ue/internal/shortmessage.maxOutbox"},
	"Concatenated SMS that lack a part":                               {constant: "ue/internal/shortmessage.maxIncomplete"},
	"Findings for one message":                                        {constant: "internal/check/rules.MaxFindings"},
	"Early dialogs of a call of the UE":                               {constant: "ue/internal/call.maxForks"},
	"Calls that the UE has at once":                                   {constant: "ue/internal/call.MaxCalls"},
	"URIs that one call of the UE tries after redirections":           {constant: "ue/internal/call.maxTargets"},
	"Protected ports that the UE keeps open for 32 s after their use": {constant: "ue/internal/registration.maxRetired"},

	"Actions that wait in the UE":                     {constant: "ue.maxQueued"},
	"DTMF digits that wait":                           {constant: "media.maxDigits"},
	"Bytes in a line of `imsloop ue`":                 {constant: "internal/control/uecontrol.maxLine"},
	"Control connections of `imsloop ue`":             {constant: "internal/control/uecontrol.maxConnections"},
	"Bytes in the headers of a request to the viewer": {constant: "internal/output/viewer.maxHeaderBytes"},
	"A case that is edited in the viewer":             {constant: "internal/output/viewer.maxDraftBytes"},
	"A file that is dropped on the viewer":            {constant: "internal/output/viewer.maxUploadBytes"},
	"Dropped files that the viewer keeps":             {constant: "internal/output/viewer.maxUploads"},
	"Calls of one file that the viewer lists":         {constant: "internal/output/viewer.maxListedCalls"},
	"Runs that `ss --serve` keeps":                    {constant: "internal/output/viewer.maxLiveRuns"},
	"Different video pictures in a page":              {constant: "internal/output/viewer.maxPictureBytes"},

	"Endpoints in the state of a conference":                     {constant: "internal/body/confinfo.maxEndpoints"},
	"Classes that are read from a message summary":               {constant: "internal/body/mwi.maxClasses"},
	"Mistakes of a file that are listed at once":                 {constant: "internal/testcase/casefile.maxMistakes"},
	"Characters in a USSD string that the user gives":            {constant: "internal/control/user.maxUSSD"},
	"The wait for the outcome of a REFER, or for a turn in USSD": {constant: "ue/internal/service.referTime"},
	"Users who wait to be asked into a conference":               {constant: "ue/internal/service.maxReferences"},
	"REFERs under way in the UE, in each direction":              {constant: "ue/internal/service.maxReferences"},

	"Hops of one Call-ID":                                                             {constant: "internal/command/inspect.maxHops"},
	"Messages of one Call-ID in a row of the table":                                   {constant: "internal/command/inspect.maxRow"},
	"Messages and media of one Call-ID in a row":                                      {constant: "internal/command/inspect.maxRowSize"},
	"Lines of the `esp_sa` that `--out` writes for a file":                            {constant: "internal/command/inspect.maxTableRows"},
	"TCP directions at once":                                                          {constant: "internal/record/capture.maxStreams"},
	"TCP segments that wait behind a missing one":                                     {constant: "internal/record/capture.maxWaiting"},
	"Fragments of one datagram":                                                       {constant: "internal/record/capture.maxFragments"},
	"A datagram in fragments":                                                         {constant: "internal/record/capture.maxDatagramSize"},
	"Unreadable messages, or associations whose ESP does not verify, that are listed": {constant: "internal/command/inspect.maxUnreadable"},
	"Different MSDs of a call that are decoded into a note":                           {constant: "internal/command/inspect.maxMSDs"},
	"Datagrams in fragments at once":                                                  {constant: "internal/record/capture.maxDatagrams"},

	"Headers in a frame, from the link to UDP, tags and tunnels included": {constant: "internal/record/capture.maxHeaders"},
	"IPsec security associations":                                         {constant: "internal/command/inspect.maxAssociations"},
	"RTP streams without SDP":                                             {constant: "internal/command/inspect.maxStreams"},
	"Different defects in a file":                                         {constant: "internal/command/inspect.maxDefects"},
	"Lines of other sources between two lines of a logged message":        {constant: "internal/command/inspect.maxForeignLines"},
	"A log with several SIP messages":                                     {constant: "internal/command/inspect.maxLog"},
}

// constantValue finds "folder.name" in the source, since most limits are not exported. A time is in seconds.
func constantValue(t *testing.T, constant string) int {
	t.Helper()
	folder, name, _ := strings.Cut(constant, ".")
	declaration := regexp.MustCompile(`(?m)^(?:const |\t)` + name + ` += ([^/\n]+)`)
	for file, source := range filesUnder(t, filepath.Join("../..", folder)) {
		if found := declaration.FindStringSubmatch(source); found != nil && !strings.Contains(file, "/") {
			result, err := types.Eval(token.NewFileSet(), nil, token.NoPos, strings.NewReplacer("time.Hour", "3600", "time.Minute", "60").Replace(found[1]))
			must(t, err)
			value, err := strconv.Atoi(result.Value.ExactString())
			must(t, err)
			return value
		}
	}
	t.Fatalf("there is no constant %s", constant)
	return 0
}

func TestLimitsAreAsTheManualSays(t *testing.T) {
	page, err := os.ReadFile("../../docs/limits.md")
	must(t, err)
	rows := regexp.MustCompile(`(?m)^\| (.+?) \| ([\d,]+) ?(\w*) \|`).FindAllStringSubmatch(string(page), -1)
	if len(rows) != len(limits) {
		t.Errorf("the page has %d limits and this test %d", len(rows), len(limits))
	}
	for _, row := range rows {
		t.Run(row[1], func(t *testing.T) {
			t.Parallel()
			l, digits := limits[row[1]], strings.ReplaceAll(row[2], ",", "")
			stated, _ := strconv.Atoi(digits)
			stated *= map[string]int{"": 1, "KiB": 1 << 10, "MiB": 1 << 20, "h": 3600, "min": 60}[row[3]]
			if got := constantValue(t, l.constant); got != stated {
				t.Fatalf("the page says %d, and %s is %d", stated, l.constant, got)
			}
			if l.command == nil {
				return
			}
			refusal := regexp.MustCompile(fmt.Sprintf(`(limit of|at most|range from .* to|between 0 and) (%s|%d|.* and %[1]s)(\D|$)`, digits, stated))
			if out, _ := imsloop(t, l.command(t, stated)...); refusal.MatchString(out) {
				t.Errorf("at the limit: %.400s", out)
			}
			if out, exit := imsloop(t, l.command(t, stated+1)...); exit == statusPass || !refusal.MatchString(out) {
				t.Errorf("past the limit, %v: %.400s", exit, out)
			}
		})
	}
}
