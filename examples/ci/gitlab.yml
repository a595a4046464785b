# SPDX-License-Identifier: GPL-2.0
# For .gitlab-ci.yml. The repository has the packages that "make packages" built in ci/.
master-against-the-bench:
  image: debian:12
  before_script:
    - apt-get update
    - apt-get install -y --no-install-recommends
      ./ci/vcanopen_*.deb ./ci/vcanopen-guest_*.deb python3-pytest python3-can
  script:
    - vcanopen run --clock virtual --bench rig.ini --log frames.log --timeout 20min -- pytest-3
  artifacts:
    when: on_failure
    paths: [frames.log]
