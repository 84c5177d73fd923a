# Workers as Slurm jobs, of one core each; needs the `slurm` extra.
name: slurm
workers: 4
time: "01:00:00"  # of each worker, which is replaced when it is up; keep the quotes
partition: null
account: null
memory: 2GB  # of each worker
interface: null  # the network by which the nodes reach this machine, such as ib0
options: []  # more for sbatch, such as [--qos=long, --constraint=epyc]
