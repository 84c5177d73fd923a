"""`ctt edit`: a server on this computer, and its page, for working on a week by hand."""
