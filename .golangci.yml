version: "2"
linters:
  default: standard
  enable:
    - depguard
    - errorlint
    - forbidigo
    - misspell
    - revive
    - unconvert
  settings:
    # Imports run one way. Most rules deny the whole module and then allow what lies below. Tests are exempt.
    depguard:
      rules:
        base:
          list-mode: lax
          files: ["${base-path}/internal/base/**", "!$test"]
          allow:
            - github.com/welmax/welmax/internal/base/
          deny:
            - pkg: github.com/welmax/welmax
              desc: base imports no other group
        model:
          list-mode: lax
          files: ["${base-path}/internal/model/**", "!$test"]
          allow:
            - github.com/welmax/welmax/internal/base/
            - github.com/welmax/welmax/internal/model/
          deny:
            - pkg: github.com/welmax/welmax
              desc: model imports only base
        format:
          list-mode: lax
          files: ["${base-path}/internal/format/**", "!$test"]
          allow:
            - github.com/welmax/welmax/internal/base/
            - github.com/welmax/welmax/internal/model/
            - github.com/welmax/welmax/internal/format/
          deny:
            - pkg: github.com/welmax/welmax
              desc: format imports only base and model
        cache:
          list-mode: lax
          files: ["${base-path}/internal/cache/**", "!$test"]
          allow:
            - github.com/welmax/welmax/internal/base/
            - github.com/welmax/welmax/internal/model/
            - github.com/welmax/welmax/internal/cache/
          deny:
            - pkg: github.com/welmax/welmax
              desc: cache imports only base and model
        render:
          list-mode: lax
          files: ["${base-path}/internal/render/**", "!$test"]
          allow:
            - github.com/welmax/welmax/internal/base/
            - github.com/welmax/welmax/internal/model/
            - github.com/welmax/welmax/internal/render/
          deny:
            - pkg: github.com/welmax/welmax
              desc: render imports only base and model
        notebook:
          list-mode: lax
          files: ["${base-path}/internal/notebook/**", "!$test"]
          allow:
            - github.com/welmax/welmax/internal/base/
            - github.com/welmax/welmax/internal/model/
            - github.com/welmax/welmax/internal/cache/
            - github.com/welmax/welmax/internal/render/
            - github.com/welmax/welmax/internal/notebook/
          deny:
            # The root package is left open, since it carries the source that cells are compiled against.
            - pkg: github.com/welmax/welmax/
              desc: notebook imports only base, model, cache and render
        graph:
          list-mode: lax
          files: ["${base-path}/uic/graph/**", "!$test"]
          allow:
            - github.com/welmax/welmax/internal/base/
            - github.com/welmax/welmax/internal/model/
            - github.com/welmax/welmax/internal/format/
            - github.com/welmax/welmax/internal/cache/
            - github.com/welmax/welmax/internal/render/
            - github.com/welmax/welmax/uic/graph
          deny:
            - pkg: github.com/welmax/welmax
              desc: &order the order is graph, uic, solvers and learn, datasets, experiment, kernelpkg, cmd
        uic:
          list-mode: lax
          files: ["${base-path}/uic/**", "!$test"]
          allow:
            - github.com/welmax/welmax/internal/base/
            - github.com/welmax/welmax/internal/model/
            - github.com/welmax/welmax/internal/format/
            - github.com/welmax/welmax/internal/cache/
            - github.com/welmax/welmax/internal/render/
            - github.com/welmax/welmax/uic
          deny:
            - pkg: github.com/welmax/welmax
              desc: *order
        solvers:
          list-mode: lax
          files: ["${base-path}/solvers/**", "!$test"]
          allow:
            - github.com/welmax/welmax/internal/base/
            - github.com/welmax/welmax/internal/model/
            - github.com/welmax/welmax/internal/format/
            - github.com/welmax/welmax/internal/cache/
            - github.com/welmax/welmax/internal/render/
            - github.com/welmax/welmax/uic
            - github.com/welmax/welmax/solvers
          deny:
            - pkg: github.com/welmax/welmax
              desc: *order
        learn:
          list-mode: lax
          files: ["${base-path}/learn/**", "!$test"]
          allow:
            - github.com/welmax/welmax/internal/base/
            - github.com/welmax/welmax/internal/model/
            - github.com/welmax/welmax/internal/format/
            - github.com/welmax/welmax/internal/cache/
            - github.com/welmax/welmax/internal/render/
            - github.com/welmax/welmax/uic
            - github.com/welmax/welmax/learn
          deny:
            - pkg: github.com/welmax/welmax
              desc: *order
        datasets:
          list-mode: lax
          files: ["${base-path}/datasets/**", "!$test"]
          allow:
            - github.com/welmax/welmax/internal/base/
            - github.com/welmax/welmax/internal/model/
            - github.com/welmax/welmax/internal/format/
            - github.com/welmax/welmax/internal/cache/
            - github.com/welmax/welmax/internal/render/
            - github.com/welmax/welmax/uic
            - github.com/welmax/welmax/solvers
            - github.com/welmax/welmax/learn
            - github.com/welmax/welmax/datasets
          deny:
            - pkg: github.com/welmax/welmax
              desc: *order
        experiment:
          list-mode: lax
          files: ["${base-path}/experiment/**", "!$test"]
          allow:
            - github.com/welmax/welmax/internal/base/
            - github.com/welmax/welmax/internal/model/
            - github.com/welmax/welmax/internal/format/
            - github.com/welmax/welmax/internal/cache/
            - github.com/welmax/welmax/internal/render/
            - github.com/welmax/welmax/uic
            - github.com/welmax/welmax/solvers
            - github.com/welmax/welmax/learn
            - github.com/welmax/welmax/datasets
            - github.com/welmax/welmax/experiment
            # The root package carries the source that cache keys are made of.
            - github.com/welmax/welmax$
          deny:
            - pkg: github.com/welmax/welmax
              desc: *order
        kernelpkg:
          list-mode: lax
          files: ["${base-path}/kernelpkg/**", "!$test"]
          deny:
            - pkg: github.com/welmax/welmax/cmd/
              desc: *order
            - pkg: github.com/welmax/welmax/notebooks
              desc: *order
        testkit:
          list-mode: lax
          files: ["$all", "!${base-path}/internal/testkit/**", "!$test"]
          deny:
            - pkg: github.com/welmax/welmax/internal/testkit/
              desc: testkit is for tests only
    # A file opened around these two packages is missing from reports, and escapes the confinement of a rerun.
    forbidigo:
      forbid:
        - pattern: ^(os\.(Open|OpenFile|OpenRoot|DirFS|ReadFile|ReadDir|Create|WriteFile)|zip\.OpenReader|exec\.Command(Context)?)$
          msg: read a user's file through provenance, write through atomicfile, and start no program while provenance.Confined
    errcheck:
      exclude-functions:
        - fmt.Fprint
        - fmt.Fprintf
        - fmt.Fprintln
    revive:
      rules:
        - name: exported
        - name: package-comments
        - name: context-as-argument
        - name: error-return
        - name: indent-error-flow
        - name: unused-parameter
  exclusions:
    rules:
      - linters: [forbidigo]
        path: _test\.go$|^internal/(base|cache|notebook|testkit)/|^internal/model/csr/file\.go|^datasets/(get\.go|internal/download/)|^cmd/welmax/(cache\.go|internal/slurm/)
formatters:
  enable:
    - gofmt
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
