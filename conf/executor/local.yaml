# joblib worker processes on this machine.
name: local
