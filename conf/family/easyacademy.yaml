# Twelve instances collected by EasyStaff.
name: easyacademy
