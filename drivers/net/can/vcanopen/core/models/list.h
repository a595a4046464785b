/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The built-in models. VCO_FAMILY(x) stands for the array vco_x_models[], which
 * ends with an empty model.
 */

VCO_FAMILY(burkert_8412)
VCO_FAMILY(burkert_8640)
VCO_FAMILY(burkert_bues)
VCO_FAMILY(turck)
VCO_FAMILY(drive)
