# Add to ~/.zshrc, after compinit:  eval "$(rankevolve completion zsh)"
_rankevolve() {
  local -a found
  found=(${(f)"$(rankevolve __complete "${(@Q)words[2,CURRENT-1]}" "=${(Q)PREFIX}" 2>/dev/null)"})
  if (( ${#found} )); then
    compadd -S '' -- ${(M)found:#*/}
    compadd -- ${found:#*/}
    return 0
  fi
  _files
}
compdef _rankevolve rankevolve
