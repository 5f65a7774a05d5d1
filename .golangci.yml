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
    presets:
      - std-error-handling

formatters:
  enable:
    - gofmt
