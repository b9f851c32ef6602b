# ACE, by Christophe Lecoutre. docs/studies.md describes the fields.
name: ace
jar: ACE-*.jar
command: [java, -XX:ActiveProcessorCount=1, -XX:+UseSerialGC, -XX:+ExitOnOutOfMemoryError, -Xss64m,
  "-Xmx{mebibytes}m", -Duser.language=en, -Duser.country=US, -jar, "{jar}", "{instance}",
  -jl=0, -ev]
options: ""
with_limit: ["-t={milliseconds}"]
# With its own extra variables for boxes, ACE counts a solution several times.
with_count: [-s=all, -g_noa=false]
# SAC3 would stop at the first solution that a branch happens to reach.
with_filter: [-search=false, -s=all]
grace: 10
patterns:
  seconds: '^  global\n(?:    .*\n)*?    wck:([0-9.,]+)'
  load_seconds: '^    wck:([0-9.,]+).*\n \.\.\.Building solver'
  # Only if no limit or solution has stopped the filtering.
  values: '^  preprocessing\n.* values:([0-9,]+)(?=(?:.*\n)*?    stop:no\b)'
  version: '^ACE v(\S+)'
