FROM python:3.12-slim

COPY . /src
RUN pip install --no-cache-dir --constraint /src/constraints.txt "/src[dask]" \
    && useradd --create-home lexdb

USER lexdb
# Numba cannot keep its compiled kernels beside the package, which belongs to root.
ENV NUMBA_CACHE_DIR=/home/lexdb/.cache/numba
WORKDIR /data
ENTRYPOINT ["lexdb"]
CMD ["--help"]
