# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# The PC's half of the package test. It starts in a scratch folder that has a
# clone, with Debian's kernel release in $release, and leaves a guest there.

stock=/cache/debian/all
modules=/usr/lib/modules/$release
headers=/usr/src/linux-headers-$release

dpkg --purge panel-auo-lvds-dkms
rm -rf "$modules" "$headers/rust"

make -C clone deb
lintian --fail-on error,warning clone/out/*.deb
dpkg --install clone/out/*.deb

mkdir -p "$modules"
cp -al "$stock$modules/." "$modules/"
ln -sfn "$headers" "$modules/build"
/etc/kernel/header_postinst.d/dkms "$release" || { cat /var/lib/dkms/panel-auo-lvds/*/build/make.log && false; }
dkms status | grep "$release.*installed"

# The hook puts the module and its rules into an initramfs.
cp -r /etc/initramfs-tools initramfs-config
printf '%s\n' MODULES=list BUSYBOX=n COMPRESS=gzip COMPRESSLEVEL=1 >initramfs-config/initramfs.conf
mkinitramfs -d "$PWD/initramfs-config" -o "$PWD/initrd" "$release"
[[ $(lsinitramfs initrd | grep -cE 'panel_auo_lvds.ko|panel-auo-lvds.*rules') == 2 ]]

# Armbian's headers have the Rust files, but with macro libraries for another processor.
make -C clone debian KVER="$release"
cp -rL clone/drivers/gpu/drm/panel/auo_lvds/abstractions/support_generated.d/tree/rust "$headers/"
printf '\267' | dd of="$headers/rust/libmacros.so" bs=1 seek=18 conv=notrunc status=none
make -C clone debian KVER="$release"
rm -r "$headers/rust"
modinfo -F vermagic clone/panel_auo_lvds.ko | grep "^$release "
llvm-nm --undefined-only clone/panel_auo_lvds.ko | (! grep ' _R')

# The guest gets the kernel's own modules, ours as DKMS installed it, and the package's rules.
make -C "$headers" M="$PWD/clone/tests/virtual-bridge"
cp clone/tests/virtual-bridge/virtual_lvds.ko "$modules/"
depmod "$release"
mkdir root
(
	cd /usr || exit
	# shellcheck disable=SC2046
	cp --parents -t "$OLDPWD/root" "lib/modules/$release"/modules.{builtin,order}* \
		lib/modprobe.d/panel-auo-lvds.conf lib/udev/rules.d/*panel-auo-lvds*.rules \
		$(modprobe -S "$release" -a --show-depends virtual_lvds panel_lvds pwm_bl fixed |
			sed -n 's|^insmod \(/usr\)\?/\([^ ]*\).*|\2|p' | sort -u)
)
find root -name '*.ko.xz' -exec unxz {} +
depmod -b root "$release"
cp "$(find $stock -name 'vmlinuz*' -type f | head -n 1)" Image
(cd /src && tests/scripts/build-userland udev arm64)

mkdir -p /var/cache/panel-auo-lvds
dpkg --purge panel-auo-lvds-dkms
leftovers=$(find /usr/src /usr/lib/{modules,modprobe.d,udev} /usr/share/doc /var/{cache,lib/dkms} \
	-maxdepth 4 -name 'panel?auo?lvds*')
rm -rf "$modules"
[[ -z $leftovers ]] || { echo "left behind: $leftovers" && false; }
