# FET's own solver, fet-cl (Debian's package fet), which takes .fet files.
# Its own time limit counts whole seconds and can be overrun without end, so `timeout` ends it.
# It writes to a folder, from which the shell takes its timetable, or else the fullest attempt.
name: fet
command:
  - sh
  - -c
  - >-
    timeout --kill-after=2 {seconds} fet-cl "$@";
    for file in timetables/instance-highest/*_activities.xml timetables/instance/*_activities.xml;
    do if test -f "$file"; then mv "$file" "$0"; fi;
    done
  - "{output}"
  - --inputfile={fet}
  - --randomseeds10=1{seed}
  - --randomseeds11=11
  - --randomseeds12=12
  - --randomseeds20=2{seed}
  - --randomseeds21=21
  - --randomseeds22=22
  # It writes no web pages.
  - --writetimetablesstatistics=false
  - --writetimetablesdayshorizontal=false
  - --writetimetablesdaysvertical=false
  - --writetimetablestimehorizontal=false
  - --writetimetablestimevertical=false
  - --writetimetablessubgroups=false
  - --writetimetablesteachers=false
