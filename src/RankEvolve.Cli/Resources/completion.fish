# Add to ~/.config/fish/config.fish:  rankevolve completion fish | source
function __rankevolve_complete
  set -l words (commandline -opc)
  set -l current (commandline -ct)
  set -e words[1]
  set -l found (rankevolve __complete $words "=$current" 2>/dev/null)
  if set -q found[1]
    printf '%s\n' $found
  else
    __fish_complete_path "$current"
  end
end
complete -c rankevolve -f -a '(__rankevolve_complete)'
