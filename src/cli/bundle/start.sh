#!/bin/sh
# Starts the whole team, and returns when the match is over.
usage="usage: $0 [-h HOST] [-p PORT] [-P COACH_PORT] [-t NAME]"
host=127.0.0.1
port=6000
coach_port=
name=@NAME@

while [ $# -gt 0 ]; do
    case $1 in
        -h | --host) host=$2 ;;
        -p | --port) port=$2 ;;
        -P | --coach-port) coach_port=$2 ;;
        -t | --teamname) name=$2 ;;
        --help) echo "$usage"; exit 0 ;;
        *) echo "$usage" >&2; exit 2 ;;
    esac
    if [ $# -lt 2 ]; then
        echo "$usage" >&2
        exit 2
    fi
    shift 2
done

CDPATH= cd -- "$(dirname -- "$0")" || exit 1
exec ./abc2 team ./team --host="$host" --port="$port" --name="$name" ${coach_port:+"--coach-port=$coach_port"}
