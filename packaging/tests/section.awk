# Turns one section of a Markdown page, with the page's introduction, into a shell script.
# An `sh` block is run, and a `text` block is how its output must end. Any other block is written
# to the file that the line before it ends with, as in "In `main.c`:".

/^## / && !language { is_skipped = substr($0, 4) != section }
is_skipped { next }

/^```/ && !language {
  language = substr($0, 4)
  if (language == "sh") {
    print "{"
  } else if (language == "text") {
    print "ends_with .printed <<'END_OF_BLOCK'"
    is_checked = 1
  } else if (match(prose, /`[^`]+`:$/)) {
    print "cat >" substr(prose, RSTART + 1, RLENGTH - 3) " <<'END_OF_BLOCK'"
  } else {
    exit
  }
  next
}
/^```$/ {
  print language == "sh" ? "} >.printed" : "END_OF_BLOCK"
  language = prose = ""
  next
}
language { print; next }
NF { prose = $0 }

END {
  if (language || !is_checked) {
    print FILENAME ", " section ": a block has no file name, or no output is shown" >"/dev/stderr"
    exit 1
  }
}
