# Add to ~/.bashrc:  eval "$(rankevolve completion bash)"
_rankevolve() {
  local word
  COMPREPLY=()
  while IFS= read -r word; do
    printf -v word %q "$word"
    COMPREPLY+=("${word//\\,/,}")
  done < <(rankevolve __complete "${COMP_WORDS[@]:1:COMP_CWORD-1}" "=$2" 2>/dev/null)
  if [[ ${COMPREPLY[0]-} == */ ]]; then compopt -o nospace 2>/dev/null; fi
  return 0
}
complete -o default -F _rankevolve rankevolve
