# Seven instances from Italian universities.
name: dds
