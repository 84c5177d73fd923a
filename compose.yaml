# `docker compose up` runs a batch, and serves its runs at http://127.0.0.1:5000.
# `docker compose up editor` starts the editor alone, and prints its address.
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
  editor:
    <<: *ctt
    profiles: [editor]
    command: edit --host 0.0.0.0 --port 8765 --no-browser
    working_dir: /app/timetables
    volumes:
      - ${CTT_FOLDER:-timetables}:/app/timetables
    ports:
      - 127.0.0.1:8765:8765

volumes:
  timetables:
