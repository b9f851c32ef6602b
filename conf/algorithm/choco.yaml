# Choco, by Charles Prud'homme and Jean-Guillaume Fages. docs/studies.md describes the fields.
name: choco
jar: choco-parsers-*.jar
command: [java, -XX:ActiveProcessorCount=1, -XX:+UseSerialGC, -XX:+ExitOnOutOfMemoryError, -Xss64m,
  "-Xmx{mebibytes}m", -Duser.language=en, -Duser.country=US, -cp, "{jar}",
  org.chocosolver.parser.xcsp.ChocoXCSP, "{instance}", -csv]
options: ""
with_limit: ["-limit=[{seconds}s]"]
with_count: [-a]
grace: 10
# -csv prints: state;solutions;reading time;solving time;time to the best;objective;nodes;...
patterns:
  seconds: '^[A-Z];(?:[^;]*;){2}([0-9.]+);'
  nodes: '^[A-Z];(?:[^;]*;){5}([0-9]+);'
  complete: '^T;'
