# A command. It could be in any language; {python} is the Python that runs ctt.
name: greedy
command: ["{python}", greedy.py, "{ctt}", "{output}", "{seed}", "--noise={noise}"]
parameters: {noise: 0.5}
ranges: {noise: [0.05, 5.0]}
