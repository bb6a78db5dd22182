FROM python:3.12-slim

COPY . /src
# The kernels are compiled afterwards, by the pinned Numba, which pip does not build with.
RUN LEXDB_PRECOMPILE=0 pip install --no-cache-dir --constraint /src/constraints.txt "/src[dask]" \
    && python -m lexdb.precompile --portable \
    && useradd --create-home lexdb

USER lexdb
WORKDIR /data
ENTRYPOINT ["lexdb"]
CMD ["--help"]
