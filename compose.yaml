# `docker compose up` runs a batch, and serves its runs at http://127.0.0.1:5000.
x-ctt: &ctt
  build: .
  init: true
  user: ${CTT_USER:-1000:1000}  # must be able to write to ./mlruns
  volumes:
    - ./mlruns:/app/mlruns
    - ${CTT_INSTANCES:-./instances}:/app/instances

services:
  batch:
    <<: *ctt
    command: run ${CTT_ARGS:-budget=quick}
  ui:
    <<: *ctt
    command: ui --host 0.0.0.0
    restart: on-failure  # until the first batch has made the database
    depends_on: [batch]
    ports:
      - 127.0.0.1:5000:5000
