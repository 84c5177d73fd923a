# Nine instances from the University of Udine.
name: udine
