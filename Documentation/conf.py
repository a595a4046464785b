# SPDX-License-Identifier: GPL-2.0
project: str = "vcanopen"
highlight_language: str = "none"
