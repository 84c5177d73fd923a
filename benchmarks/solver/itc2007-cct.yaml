# github.com/Docheinstein/itc2007-cct. ITC2007_CCT is its program.
name: itc2007-cct
# It takes the seed 0 for "random", hence the 1 in front.
command: ["${oc.env:ITC2007_CCT}", "{ctt}", "{output}", -t, "{seconds}", -s, "1{seed}", -q]
