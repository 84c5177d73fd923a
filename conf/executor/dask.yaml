# Dask workers; needs the `dask` extra.
name: dask
address: null  # a scheduler such as tcp://host:8786; null starts a cluster on this machine
