"""The files of FET, the free timetabling program: terms in, timetables in and out."""
