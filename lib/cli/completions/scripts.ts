import type { Shell } from "../options/table.ts";

// Each script only passes the words typed so far to `rscons --complete`. Its answer is a line for each candidate, with
// a tab before the description; or ":files" or ":folders", a tab, and the part of the word before the path.
export const COMPLETION_SCRIPTS: Record<Shell, string> = {
  bash: `# rscons completions for bash. In ~/.bashrc: eval "$(rscons --completions=bash)"
_rscons() {
  local typed=\${COMP_LINE:0:COMP_POINT} words line
  read -a words <<<"$typed"
  [[ $typed == *[^\\\\][[:space:]] ]] && words+=("")
  # bash replaces only what follows the last = or : of the word.
  local word=\${words[\${#words[@]}-1]} kept=
  [[ $word == *[=:]* ]] && kept=\${word%"$2"}
  COMPREPLY=()
  while IFS= read -r line; do
    case $line in
      :files*) compopt -o default 2>/dev/null ;;
      :folders*) compopt -o dirnames 2>/dev/null ;;
      *)
        line=\${line%%$'\\t'*}
        [[ $line == *= ]] && compopt -o nospace 2>/dev/null
        printf -v line %q "\${line#"$kept"}"
        COMPREPLY+=("\${line//\\\\,/,}")
        ;;
    esac
  done < <("\${1/#\\~/$HOME}" --complete -- "\${words[@]:1}" 2>/dev/null </dev/null)
}
complete -F _rscons rscons`,

  zsh: `#compdef rscons
# rscons completions for zsh. In ~/.zshrc, after compinit: eval "$(rscons --completions=zsh)"
_rscons() {
  local line name about
  local -a whole open
  for line in \${(f)"$(\${~words[1]} --complete -- "\${(@Q)words[2,CURRENT-1]}" "\${(Q)PREFIX}" 2>/dev/null </dev/null)"}; do
    name=\${line%%$'\\t'*} about=\${line#*$'\\t'}
    case $name in
      :files) compset -p $#about; _files; return ;;
      :folders) compset -p $#about; _files -/; return ;;
      *=) open+=("\${name//:/\\\\:}\${about:+:$about}") ;;
      *) whole+=("\${name//:/\\\\:}\${about:+:$about}") ;;
    esac
  done
  _describe rscons whole -- open -S ''
}
if [[ $funcstack[1] == _rscons ]]; then _rscons "$@"; else compdef _rscons rscons; fi`,

  fish: `# rscons completions for fish. In ~/.config/fish/config.fish: rscons --completions=fish | source
function __rscons_complete
    set -l words (commandline -opc)
    set -l word (commandline -ct)
    set -l program (string replace -r '^~' $HOME -- $words[1])
    set -e words[1]
    for line in ($program --complete -- $words "$word" 2>/dev/null </dev/null)
        set -l parts (string split -m1 \\t -- $line)
        set -l path (string sub -s (math (string length -- "$parts[2]") + 1) -- "$word")
        switch $parts[1]
            case :files
                printf '%s\\n' "$parts[2]"(__fish_complete_path "$path")
            case :folders
                printf '%s\\n' "$parts[2]"(__fish_complete_directories "$path")
            case '*'
                printf '%s\\n' $line
        end
    end
end
complete -c rscons -e
complete -c rscons -f -a '(__rscons_complete)'`,
};
