#!/bin/sh
# Starts the whole team, and returns when the match is over.
usage="usage: $0 [-h HOST] [-p PORT] [-P COACH_PORT] [-t NAME] [-C] [-u NUMBER]"
host=
port=6000
coach_port=
name='@NAME@'
no_coach=
number=

refuse() {
    printf '%s\n' "$0: $1" "$usage" >&2
    exit 2
}

while [ $# -gt 0 ]; do
    option=$1
    shift
    case $option in
        --*=*) set -- "${option#*=}" "$@"; option=${option%%=*} ;;
    esac
    case $option in
        -h | --host) host=$1 ;;
        -p | --port) port=$1 ;;
        -P | -o | --coach-port) coach_port=$1 ;;
        -t | --teamname) name=$1 ;;
        -u | --unum) number=$1 ;;
        -n | --number) [ "$1" = 11 ] || refuse "$option must be 11; -u starts a single player" ;;
        # Tournament managers pass these to every team. This one has its files beside it, and keeps no logs.
        -c | -f | -l | --config | --config-dir | --formation | --log-dir | --team-graphic | --fullstate) ;;
        --debug-*-time | --debug-server-host | --debug-server-port | --debug-log-ext) ;;
        --debug* | --offline-logging) continue ;;
        -C | --without-coach) no_coach=--no-coach; continue ;;
        --help) echo "$usage"; exit 0 ;;
        -*) refuse "there is no option $option" ;;
        # Some give HOST and DIR with no flag.
        *) host=${host:-$option}; continue ;;
    esac
    [ $# -gt 0 ] || refuse "$option needs a value"
    shift
done

CDPATH= cd -- "$(dirname -- "$0")" || exit 1
set -- ./team --host="${host:-127.0.0.1}" --port="$port" --name="$name" ${coach_port:+"--coach-port=$coach_port"}
case $number in
    '' | 0) exec ./abc2 team "$@" $no_coach ;;
    12) exec ./abc2 coach "$@" ;;
    *) exec ./abc2 team "$@" --only="$number" ;;
esac
