# Bash completion for ancscope. Options and rules are asked of the program itself.
_ancscope() {
  local program=$1 word=$2 previous=$3 command=${COMP_WORDS[1]} choices=
  if ((COMP_CWORD == 1)); then
    choices='check compare annotate sdp dump extract record generate watch rules --help --version'
  elif [[ $word == -?* ]]; then
    choices=$("$program" "$command" --help 2> /dev/null | grep -oE -- '--[a-z-]+' | sort -u)
  else
    case $command:$previous in
      generate:--clock) choices='auto tai utc' ;;
      *:--clock) choices='auto measured tai utc unlocked' ;;
      *:--time-source) choices='capture arista metamako exablaze erspan' ;;
      *:--teletext-region) choices='western polish turkish balkan cyrillic greek arabic hebrew' ;;
      *:--charset) choices='auto unicode euc-kr' ;;
      *:--time-zone) choices="UTC $(grep -sv '^#' "${TZDIR:-/usr/share/zoneinfo}/zone.tab" | cut -f 3)" ;;
      *:--timestamps) choices='auto hardware software' ;;
      *:--interface) choices=$(ls /sys/class/net) ;;
      *:--model) choices='ctm lltm' ;;
      *:--fail-on) choices='error warning' ;;
      *:--profile) choices='default strict legacy' ;;
      *:--type) choices='captions cea608 timecode afd scte104 op47 st2031 vpid hdr sadm' ;;
      *:--kind) choices='st2110-40 st2110-41 both' ;;
      *:--fault) choices=$("$program" generate --list 2> /dev/null | sed -nE '1,/^Legal/s/^  ([a-z][^ ]*).*/\1/p') ;;
      *:--awkward) choices=$("$program" generate --list 2> /dev/null | sed -nE '/^Legal/,$s/^  ([a-z][^ ]*).*/\1/p') ;;
      dump:--format) choices='text ndjson csv' ;;
      extract:--format) choices='srt vtt' ;;
      *:--ignore | rules:rules) choices=$("$program" rules 2> /dev/null | grep -oE '^[a-z0-9]+\.[a-z0-9-]+') ;;
    esac
  fi
  mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
# With no match, bash completes file names.
complete -o default -F _ancscope ancscope
