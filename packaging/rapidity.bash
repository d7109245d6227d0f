# Bash completion for rapidity. Commands, flags and cases are asked of the program itself.

_rapidity_offer() {
    mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen "$@" -- "${COMP_WORDS[COMP_CWORD]}")
}

_rapidity() {
    local program=${1/#\~/$HOME} current=$2 previous=$3 command=${COMP_WORDS[1]}
    COMPREPLY=()
    if ((COMP_CWORD == 1)); then
        _rapidity_offer -W "--help --version $("$program" --help | sed -nE 's/^  ([a-z]+)  .*/\1/p')"
        return
    fi
    case $previous in
    --backend) _rapidity_offer -W "auto cuda cpu reference" ;;
    --simd) _rapidity_offer -W "avx512 avx2 portable" ;;
    --field) _rapidity_offer -W "rho vx vy vz p tracer speed lorentz ux uy uz temperature enthalpy bernoulli D mx my mz E" ;;
    --kind) _rapidity_offer -W "map contour schlieren troubled history eiso energy head" ;;
    --aspect) _rapidity_offer -W "equal auto" ;;
    bench) _rapidity_offer -W "schemes threshold divergence scaling" ;;
    esac
    if [[ $current == -* ]]; then
        COMPREPLY=()
        _rapidity_offer -W "$("$program" "$command" --help 2>/dev/null | grep -oE -- '--[a-z][a-z-]+' | sort -u)"
    elif [[ $previous != @(--backend|--simd|--field|--set|--out|bench) && $command == @(run|check|verify|converge|bench) ]]; then
        _rapidity_offer -W "$("$program" cases 2>/dev/null | cut -d ' ' -f 1)"
        _rapidity_offer -f -X '!*.lua'
    fi
}

# Where nothing is offered, bash completes file names.
complete -o default -F _rapidity rapidity
