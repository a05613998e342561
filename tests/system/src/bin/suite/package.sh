# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2154
# The PC's half of the package test. It starts in a scratch folder that has a
# clone, with Debian's kernel release in $release, and leaves a guest there.

stock=/cache/debian/all
modules=/usr/lib/modules/$release
# Preparing the kernel's source takes minutes, so the result outlives the package.
export AUO_LVDS_TREES=/cache/debian-trees

dpkg --purge panel-auo-lvds-dkms
rm -rf "$modules"

make -C clone deb
lintian --fail-on error,warning clone/out/*.deb
dpkg --install clone/out/*.deb

mkdir -p "$modules"
cp -al "$stock$modules/." "$modules/"
ln -sfn "/usr/src/linux-headers-$release" "$modules/build"
/etc/kernel/header_postinst.d/dkms "$release" || { cat /var/lib/dkms/panel-auo-lvds/*/build/make.log && false; }
dkms status | grep "$release.*installed"

# The hook puts the module and its rules into an initramfs.
cp -r /etc/initramfs-tools initramfs-config
printf '%s\n' MODULES=list BUSYBOX=n COMPRESS=gzip COMPRESSLEVEL=1 >initramfs-config/initramfs.conf
mkinitramfs -d "$PWD/initramfs-config" -o "$PWD/initrd" "$release"
[[ $(lsinitramfs initrd | grep -cE 'panel_auo_lvds.ko|panel-auo-lvds.*rules') == 2 ]]

# Armbian's headers have the Rust files, but with macro libraries for another processor.
cp -al "$AUO_LVDS_TREES/$release" headers
cp --remove-destination "/usr/src/linux-headers-$release/.config" headers/
cp --remove-destination "$AUO_LVDS_TREES/$release/rust/libmacros.so" headers/rust/
printf '\267' | dd of=headers/rust/libmacros.so bs=1 seek=18 conv=notrunc status=none
ln -sfn "$PWD/headers" "$modules/build"
make -C clone debian KVER="$release" >armbian.log 2>&1 || { cat armbian.log && false; }
grep -m 1 "can't find crate" armbian.log
modinfo -F vermagic clone/panel_auo_lvds.ko | grep "^$release "

# The guest gets the kernel's own modules, ours as DKMS installed it, and the package's rules.
make -C "$AUO_LVDS_TREES/$release" M="$PWD/clone/tests/virtual-bridge" ARCH=arm64 \
	CROSS_COMPILE=aarch64-linux-gnu- CC=aarch64-linux-gnu-gcc-14 KERNELRELEASE="$release"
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
