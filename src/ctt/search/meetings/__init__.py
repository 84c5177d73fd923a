"""The engine for departments and for changes: it anneals whole meetings, with every rule priced."""
