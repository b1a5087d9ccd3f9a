extends:
  - recommended-strict
telemetry: off
apis:
  mimo-scheduler:
    root: openapi/openapi.json
