#!/bin/bash
# Runs one test apart from the machine: as the first process of new namespaces, or of User-Mode Linux (GUEST=1).
# The folder SHARE holds the test binary and imsloop. The test sees it as /run/share, and leaves its log there.
set -e
export PATH=/usr/sbin:/usr/bin:/sbin:/bin HOME=/tmp TMPDIR=/tmp
mount -t proc proc /proc
mount -t tmpfs tmpfs /run
mkdir /run/share
if [ -n "$GUEST" ]; then
	trap 'sync; echo o >/proc/sysrq-trigger; sleep 10' EXIT
	mount -t hostfs -o "$SHARE" hostfs /run/share
	mount -t sysfs sysfs /sys
	# The guest loads its own modules on demand.
	mkdir /run/lib
	ln -s /usr/lib/uml/modules /run/lib/modules
	printf '#!/bin/sh\nexec /sbin/modprobe -d /run "$@"\n' >/run/modprobe
	chmod +x /run/modprobe
	echo /run/modprobe >/proc/sys/kernel/modprobe
	/run/modprobe ipv6
else
	mount --bind "$SHARE" /run/share
fi
mount -t tmpfs tmpfs /tmp # Kamailio leaves pipes there
ip link set lo up mtu 1500
cd /run/share
ISOLATED=1 ./interop.test -test.v -test.run "$(cat pattern)" >log 2>&1 </dev/null
