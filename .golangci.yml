version: "2"

linters:
  default: standard
  enable:
    - bodyclose
    - depguard
    - errorlint
    - unconvert
  settings:
    depguard:
      rules:
        browser:
          deny:
            - pkg: syscall/js
              desc: use github.com/hack-pad/safejs, which returns errors where this panics
  exclusions:
    rules:
      # Recipes and views are written in the vocabulary of one package each.
      - linters: [staticcheck]
        text: ST1001
        source: signing/recipe"|gomponents/html"
    presets:
      - std-error-handling

formatters:
  enable:
    - gofmt
