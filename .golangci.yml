version: "2"

run:
  build-tags: [interop]
  relative-path-mode: cfg
  allow-serial-runners: true

issues:
  max-issues-per-linter: 0
  max-same-issues: 0

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/grantlog/grantlog]

linters:
  default: standard
  enable: [bodyclose, depguard, errorlint, forbidigo, gocritic, misspell, nilerr, nolintlint, unconvert]

  settings:
    nolintlint:
      require-explanation: true
      require-specific: true

    forbidigo:
      analyze-types: true
      forbid:
        - pattern: ^(os|syscall)\.(Getenv|LookupEnv|Environ|ExpandEnv)$
          msg: only cli reads the environment
        - pattern: ^(time\.(Now|Since|Until|Sleep|After|AfterFunc|Tick|NewTimer|NewTicker|LoadLocation)|uuid\.New(String|Random|UUID|V6|V7)?|fmt\.(Print|Scan).*)$
          msg: domain is pure, so time and ids arrive in the command

    # Imports point only up this list. Each rule names the rooms above one room,
    # which may not import it. Tests may reach down it to set a scene.
    #
    #   domain
    #   internal/eventlog
    #   internal/keys
    #   internal/scratch, internal/outbound
    #   internal/passkey, internal/upstream, internal/userfile
    #   internal/journal
    #   projections
    #   commands
    #   audit
    #   dispatcher
    #   api
    #   cli
    depguard:
      rules:
        domain-is-pure:
          files: ["${config-path}/domain/**", "!$test"]
          list-mode: strict
          allow: [
            bytes, cmp, crypto/hmac, crypto/sha256, crypto/subtle, encoding, errors, fmt, iter, maps, math$, math/bits,
            net/mail, net/netip, net/url, reflect, regexp, slices, sort, strconv, strings, time, unicode,
            github.com/google/uuid, github.com/grantlog/grantlog/domain, golang.org/x/net/idna, golang.org/x/text,
          ]
        eventlog-knows-no-domain:
          files: ["${config-path}/internal/eventlog/**"]
          deny: [{ pkg: github.com/grantlog/grantlog/domain, desc: the log holds only bytes }]
        above-keys:
          files: ["${config-path}/internal/eventlog/**", "!$test"]
          deny: [{ pkg: github.com/grantlog/grantlog/internal/keys, desc: &up imports point only up the list in .golangci.yml }]
        above-scratch-and-outbound:
          files: ["${config-path}/internal/{eventlog,keys}/**", "!$test"]
          deny:
            - { pkg: github.com/grantlog/grantlog/internal/scratch, desc: *up }
            - { pkg: github.com/grantlog/grantlog/internal/outbound, desc: *up }
        above-journal:
          files: ["${config-path}/internal/{eventlog,keys,scratch,outbound,passkey,upstream,userfile}/**", "!$test"]
          deny: [{ pkg: github.com/grantlog/grantlog/internal/journal, desc: *up }]
        above-projections:
          files: [&plumbing "${config-path}/internal/{eventlog,keys,scratch,outbound,journal,telemetry,writestop}/**", "!$test"]
          deny: [{ pkg: github.com/grantlog/grantlog/projections, desc: *up }]
        above-commands:
          files: [*plumbing, "${config-path}/projections/**", "!$test"]
          deny: [{ pkg: github.com/grantlog/grantlog/commands, desc: *up }]
        above-audit:
          files: [*plumbing, "${config-path}/{projections,commands}/**", "!$test"]
          deny: [{ pkg: github.com/grantlog/grantlog/audit, desc: *up }]
        above-dispatcher:
          files: [*plumbing, "${config-path}/{projections,commands,audit}/**", "!$test"]
          deny: [{ pkg: github.com/grantlog/grantlog/dispatcher, desc: *up }]
        above-api:
          files: [*plumbing, "${config-path}/{projections,commands,audit,dispatcher}/**", "!$test"]
          deny: [{ pkg: github.com/grantlog/grantlog/api, desc: *up }]
        above-cli:
          files: [*plumbing, "${config-path}/{projections,commands,audit,dispatcher,api}/**", "!$test"]
          deny:
            - { pkg: github.com/grantlog/grantlog/cli, desc: *up }
            - { pkg: github.com/grantlog/grantlog/cli/dev/demo, desc: only cli runs the demo app }
            - { pkg: github.com/grantlog/grantlog/internal/localpg, desc: only cli runs a private Postgres }

        stands-alone:
          files: ["${config-path}/{internal/database,internal/localpg,webhook}/**", "!$test"]
          deny: [{ pkg: github.com/grantlog/grantlog, desc: this package must not lead back into the rooms that use it }]
        demo-is-a-client:
          files: ["${config-path}/cli/dev/demo/**", "!$test"]
          list-mode: lax
          allow: [github.com/grantlog/grantlog/cli/dev/demo, github.com/grantlog/grantlog/webhook]
          deny: [{ pkg: github.com/grantlog/grantlog, desc: the demo app uses only the public API }]
        test-code-stays-in-tests:
          files: [$all, "!$test", "!${config-path}/e2e/**", "!${config-path}/internal/**{pgtest,browsertest,esdbtest,logtest,mailtest,relay}/**"]
          deny:
            - { pkg: github.com/grantlog/grantlog/internal/testkit/pgtest, desc: &tests only tests may import it }
            - { pkg: github.com/grantlog/grantlog/internal/testkit/browsertest, desc: *tests }
            - { pkg: github.com/grantlog/grantlog/internal/testkit/esdbtest, desc: *tests }
            - { pkg: github.com/grantlog/grantlog/internal/testkit/logtest, desc: *tests }
            - { pkg: github.com/grantlog/grantlog/internal/testkit/relay, desc: *tests }
            - { pkg: github.com/grantlog/grantlog/internal/testkit/mailtest, desc: *tests }
            - { pkg: testing, desc: *tests }

  exclusions:
    presets: [std-error-handling]
    rules:
      # !(a && b) often says what is meant better than De Morgan's form of it.
      - linters: [staticcheck]
        text: QF1001
      - linters: [forbidigo]
        text: reads the environment
        path: ^cli/|^e2e/|_test\.go$|/(pgtest|browsertest|esdbtest|logtest|relay)/
      - linters: [forbidigo]
        text: domain is pure
        path-except: ^domain/
      - linters: [forbidigo]
        path: _test\.go$
