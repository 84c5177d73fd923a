ARG BASE_IMAGE=python:3.11-slim
FROM ${BASE_IMAGE}

# HOME and LOGNAME serve a --user that has no entry in /etc/passwd.
ENV PATH=/opt/venv/bin:$PATH PIP_NO_CACHE_DIR=1 PYTHONUNBUFFERED=1 HOME=/tmp LOGNAME=ctt \
    CTT_CACHE=/opt/cache CTT_INSTANCES=/app/instances

COPY requirements.lock /tmp/
RUN python -m venv /opt/venv \
    && pip install --quiet --require-hashes --no-deps -r /tmp/requirements.lock \
    && pip uninstall --quiet --yes hypothesis mypy openpyxl oxlint pypdf pytest pytest-xdist \
        recurring-ical-events ruff selenium \
    && rm /tmp/requirements.lock

# numba keys a kernel on the CPU, and on its source's time stamp, which a layer rounds: hence the
# touch. Any user may write to the cache, so that another CPU can compile its own kernels.
COPY . /tmp/source
RUN pip install --quiet --no-deps --no-build-isolation /tmp/source \
    && rm -r /tmp/source \
    && find /opt/venv/lib/*/site-packages/ctt* -name '*.py' -exec touch -t 202001010000 {} + \
    && python -m compileall -q -f /opt/venv/lib/*/site-packages/ctt* \
    && python -c "from ctt.solvers import load_solver as load; load('paper'); load('hybrid')" \
    && python -c "from ctt.solvers import load_engine as load; load()" \
    && python -c "from ctt.solvers.suggestions import load_suggestions as load; load()" \
    && mkdir -p /app/mlruns /app/instances /app/timetables \
    && chmod -R a+rwX /opt/cache /app \
    && ln -s /app/instances /opt/cache/instances \
    && useradd --uid 1000 --no-create-home ctt

USER 1000
WORKDIR /app
VOLUME ["/app/mlruns", "/app/instances"]
ENTRYPOINT ["python", "-m", "ctt"]
CMD ["run"]
