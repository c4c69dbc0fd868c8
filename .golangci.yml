version: "2"

run:
  build-tags: [interop, bench]
  allow-parallel-runners: true

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

formatters:
  enable: [gofmt]

linters:
  default: standard
  enable:
    - bidichk
    - copyloopvar
    - depguard
    - durationcheck
    - errorlint
    - forbidigo
    - gocheckcompilerdirectives
    - gocognit
    - gocritic
    - godox
    - gomoddirectives
    - intrange
    - makezero
    - misspell
    - nilnesserr
    - nolintlint
    - reassign
    - revive
    - unconvert
    - usestdlibvars
    - usetesting
    - wastedassign

  settings:
    # Imports point one way, down the table of packages in docs/architecture.md.
    depguard:
      rules:
        ue:
          files: ["${base-path}/ue/**"]
          deny:
            - {pkg: github.com/imsloop/imsloop/ss, desc: the UE knows only the bytes it receives}
            - {pkg: github.com/imsloop/imsloop/scenarios, desc: the UE knows no test case}
            - {pkg: github.com/imsloop/imsloop/internal/testcase, desc: the UE knows no test case}
        ue-judge:
          files: ["${base-path}/ue/**", "!$test"]
          deny: [{pkg: github.com/imsloop/imsloop/internal/check, desc: the UE is not its own judge}]
        ue-reader:
          files: ["${base-path}/ue/**", "!${base-path}/ue/internal/ua/transaction.go", "!$test"]
          deny: [{pkg: github.com/imsloop/imsloop/internal/proto/sip, desc: "the UE reads and composes SIP with sipgo, in ue/internal/message"}]
        ss:
          files: ["${base-path}/ss/**"]
          deny:
            - {pkg: github.com/imsloop/imsloop/ue, desc: the SS knows only the bytes it receives}
        halves:
          files: ["${base-path}/ss/**", "${base-path}/ue/**", "!$test"]
          deny:
            - &scenarios {pkg: github.com/imsloop/imsloop/scenarios, desc: imports point down}
            - &command {pkg: github.com/imsloop/imsloop/internal/command, desc: imports point down}
        media:
          files: ["${base-path}/media/**", "!$test"]
          deny:
            - *scenarios
            - *command
            - &ss {pkg: github.com/imsloop/imsloop/ss, desc: imports point down}
            - &ue {pkg: github.com/imsloop/imsloop/ue, desc: imports point down}
        internal:
          files: ["${base-path}/internal/**", "!${base-path}/internal/command/**", "!$test"]
          deny: [*scenarios, *command, *ss, *ue, {pkg: github.com/imsloop/imsloop/media, desc: imports point down}]
        below-output:
          files: ["${base-path}/internal/{text,sim,proto,security,body,config,record,check,control,testcase}/**", "!$test"]
          deny: [{pkg: github.com/imsloop/imsloop/internal/output, desc: imports point down}]
        below-testcase:
          files: ["${base-path}/internal/{text,sim,proto,security,body,config,record,check,control}/**", "!$test"]
          deny: [{pkg: github.com/imsloop/imsloop/internal/testcase, desc: imports point down}]
        below-control:
          files: ["${base-path}/internal/{text,sim,proto,security,body,config,record,check}/**", "!$test"]
          deny: [{pkg: github.com/imsloop/imsloop/internal/control, desc: imports point down}]
        below-check:
          files: ["${base-path}/internal/{text,sim,proto,security,body,config,record}/**", "!$test"]
          deny: [{pkg: github.com/imsloop/imsloop/internal/check, desc: imports point down}]
        below-record:
          files: ["${base-path}/internal/{text,sim,proto,security,body,config}/**", "!$test"]
          deny: [{pkg: github.com/imsloop/imsloop/internal/record, desc: imports point down}]
        below-config:
          files: ["${base-path}/internal/{text,sim,proto,security,body}/**", "!$test"]
          deny: [{pkg: github.com/imsloop/imsloop/internal/config, desc: imports point down}]
        below-body:
          files: ["${base-path}/internal/{text,sim,proto,security}/**", "!$test"]
          deny: [{pkg: github.com/imsloop/imsloop/internal/body, desc: imports point down}]
        below-security:
          files: ["${base-path}/internal/{text,sim,proto}/**", "!$test"]
          deny: [{pkg: github.com/imsloop/imsloop/internal/security, desc: imports point down}]
        below-proto:
          files: ["${base-path}/internal/{text,sim}/**", "!$test"]
          deny: [{pkg: github.com/imsloop/imsloop/internal/proto, desc: imports point down}]
        below-sim:
          files: ["${base-path}/internal/text/**", "!$test"]
          deny: [{pkg: github.com/imsloop/imsloop/internal/sim, desc: imports point down}]
    forbidigo:
      analyze-types: true
      forbid:
        - pattern: ^time\.(Now|Since|Until|Sleep|After|AfterFunc|Tick|NewTimer|NewTicker)$
          msg: take time from the clock.Loop, so that a run can be simulated
        - pattern: ^rand\.(N|Int.*|Uint.*|Float.*|ExpFloat64|NormFloat64|Perm|Shuffle|Read|Reader|Text|Seed)$
          msg: draw from clock.Loop.Rand, so that a seed repeats a run
        - pattern: ^testing\.(T|B|F|TB)\.Skip(f|Now)?$
          msg: a test that cannot run fails
        - pattern: ^sdp\.(Parse.*|Agree|NewLine|Lines?|Description|Media|Number|CutPayloadType)$
          pkg: ^github.com/imsloop/imsloop/internal/proto/sdp$
          msg: the UE reads SDP with pion/sdp, in ue/internal/description
    gocognit:
      min-complexity: 35
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      rules:
        - name: context-as-argument
        - name: dot-imports
        - name: error-naming
        - name: error-return
        - name: errorf
        - name: exported
          arguments: [disable-stuttering-check]
        - name: indent-error-flow
        - name: package-comments
        - name: receiver-naming
        - name: superfluous-else
        - name: unreachable-code

  exclusions:
    presets: [std-error-handling]
    rules:
      - linters: [forbidigo]
        path-except: ^ue/
        text: the UE reads SDP
      - linters: [forbidigo]
        path: _test\.go$
        text: the UE reads SDP
      - linters: [forbidigo]
        path: ^internal/sim/clock/|^bench/|^interop/|_test\.go$
        text: clock\.Loop
      - linters: [forbidigo] # a socket's deadlines are real time in any run
        path: ^internal/sim/network/sockets
        text: take time
      - linters: [forbidigo] # so are the waits of the process for its terminal and its signals, and the pace of its collector
        path: ^cmd/imsloop/(interrupt|stdin_unix|stdout|tuning)\.go$
        text: take time
      - linters: [forbidigo]
        source: Deadline\(
