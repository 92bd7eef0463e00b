# Completion for tecs, written by `tecs completion`.
_tecs() {
  local word=${COMP_WORDS[COMP_CWORD]} words=""
  if ((COMP_CWORD == 1)); then
    words="generate replay mutate inspect init merge driver import --help --version"
  elif [[ $word == -* ]]; then
    case ${COMP_WORDS[1]} in
      generate) words="--help --config --root --step -I --include -D --define --source --stub --init --input --output --compile-commands --int-bits --criterion --assume --property -o --out --fail-under --time-limit --justifications -j --jobs --seed --no-minimize --max-cycles --format --fail-on-findings --all --shard --extend --engine" ;;
      replay) words="--help --config --root --step -I --include -D --define --source --stub --init --input --output --compile-commands --int-bits --criterion --assume --property -o --out --fail-under --time-limit --justifications -j --jobs --update" ;;
      mutate) words="--help --config --root --step -I --include -D --define --source --stub --init --input --output --compile-commands --int-bits --criterion --assume --property -o --out --fail-under --time-limit --justifications -j --jobs" ;;
      inspect) words="--help --config --root --step -I --include -D --define --source --stub --init --input --output --compile-commands --int-bits --criterion --assume --property" ;;
      init) words="--help --config --root --step -I --include -D --define --source --stub --init --input --output --compile-commands --int-bits --criterion --assume --property" ;;
      merge) words="--help -o --out --fail-under" ;;
      driver) words="--help --config --root --step -I --include -D --define --source --stub --init --input --output --compile-commands --int-bits --criterion --assume --property --for -o --out" ;;
      import) words="--help --config --root --step -I --include -D --define --source --stub --init --input --output --compile-commands --int-bits --criterion --assume --property -o --out --fail-under --time-limit --justifications -j --jobs --seed --no-minimize --max-cycles --format --fail-on-findings" ;;
    esac
  else
    case ${COMP_WORDS[1]}${COMP_WORDS[COMP_CWORD - 1]} in
      generate--int-bits) words="16 32" ;;
      generate--criterion) words="branch mcdc state transition boundary observable mutation" ;;
      generate--format) words="sss csv c" ;;
      generate--engine) words="goal paths fuzz" ;;
      replay--int-bits) words="16 32" ;;
      replay--criterion) words="branch mcdc state transition boundary observable mutation" ;;
      mutate--int-bits) words="16 32" ;;
      mutate--criterion) words="branch mcdc state transition boundary observable mutation" ;;
      inspect--int-bits) words="16 32" ;;
      inspect--criterion) words="branch mcdc state transition boundary observable mutation" ;;
      init--int-bits) words="16 32" ;;
      init--criterion) words="branch mcdc state transition boundary observable mutation" ;;
      driver--int-bits) words="16 32" ;;
      driver--criterion) words="branch mcdc state transition boundary observable mutation" ;;
      driver--for) words="klee afl cbmc" ;;
      import--int-bits) words="16 32" ;;
      import--criterion) words="branch mcdc state transition boundary observable mutation" ;;
      import--format) words="sss csv c" ;;
    esac
  fi
  local earlier=${word%"${word##*,}"}
  mapfile -t COMPREPLY < <(compgen -P "$earlier" -W "$words" -- "${word##*,}")
}
complete -o default -F _tecs tecs
