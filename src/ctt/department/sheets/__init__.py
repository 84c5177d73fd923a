"""Read a department from spreadsheets, and ask where they leave a doubt."""
