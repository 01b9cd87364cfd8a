#!/bin/sh
cd "$(dirname "$0")" || exit
[ ! -f ../../local.sh ] || . ../../local.sh
[ -n "$SOLVER" ] || SOLVER=mibs
"$SOLVER" -Alps_instance "$PWD"/model.mps -MibS_auxiliaryInfoFile "$PWD"/model.aux -Alps_timeLimit 13 -Blis_optimalRelGap 0 -Blis_optimalAbsGap 0
