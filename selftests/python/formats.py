#!/usr/bin/python3 -B
# SPDX-License-Identifier: GPL-2.0
"""XDD, zip and modular files, and what the exports may hold. It needs no socket.

Expected values are from CiA 306, and from what the files say. Python's zipfile makes the archives.
"""

import configparser
import io
import json
import re
import subprocess
import zipfile
from pathlib import Path

from master import run_tests, vcanopen, write

XDD = Path("selftests/devices/scale.xdd").read_text(encoding="utf-8")
COUPLER = Path("selftests/devices/coupler.eds").read_text(encoding="utf-8")
IO = Path("selftests/devices/io.eds").read_bytes()
OBJECT_KEYS = {"parametername", "objecttype", "datatype", "accesstype", "lowlimit", "highlimit",
               "defaultvalue", "parametervalue", "pdomapping", "objflags", "subnumber"}


def exported(device, *options, command="eds"):
    vcanopen("up", write("empty.ini", "[bus can0]\ntiming = instant\n"))
    vcanopen("add", "n", device, *options, quiet=False)
    return vcanopen(command, "n").decode()


def sections(text):
    parser = configparser.ConfigParser(interpolation=None)
    parser.read_string(text)
    return parser


def refuses(words, *parts):
    done = subprocess.run(["vcanopen", *map(str, words)], capture_output=True, text=True,
                          timeout=60)
    assert done.returncode == 1 and all(part in done.stderr for part in parts), done.stderr


def warnings_of(path):
    return [(each["line"], each["message"])
            for each in json.loads(vcanopen("check", "--json", path))["warnings"]]


def line_of(part, text=XDD):
    return text[:text.index(part)].count("\n") + 1


def an_xdd_gives_what_it_says():
    path = write("a.xdd", XDD)
    assert warnings_of(path) == []
    found = sections(exported(path, "id=5"))
    for name, row in {
        "1014": "0x0007 rw 0 $NODEID+0x80", "1018sub1": "0x0007 ro 0 0x0000ABCD",
        "2000": "0x0004 ro 1 -5", "2001": "0x0005 rw 0 0x09 0x01 0x64",
        "2002": "0x0008 rww 1 0x3F000000 0xBF800000 0x40000000",
        "2003sub0": "0x0005 ro 0 0x1A", "2003sub1A": "0x0006 rwr 1 0x0003 0x0000 0x000A",
        "2004": "0x000A rw 0 01ff", "2005": "0x000F wo 0", "2006": "0x0016 ro 0 0x000004",
    }.items():
        keys = "DataType", "AccessType", "PDOMapping", "DefaultValue", "LowLimit", "HighLimit"
        assert " ".join(found[name].get(key, "") for key in keys).strip() == row, name
    info = found["DeviceInfo"]
    assert (info["VendorName"], info["LSS_Supported"]) == ("Wäge & Söhne", "1")
    assert [key for key in info if "baud" in key and info[key] == "1"] == \
        ["baudrate_125", "baudrate_500"]
    assert found["DummyUsage"]["Dummy0001"] == "0"
    assert json.loads(vcanopen("get", "n", "1008.0", "--json"))["value"] == '"5 µg" ;net'


def an_element_takes_what_it_lacks_from_its_object():
    xdd = XDD.replace('uniqueID="table"', 'uniqueID="table" access="readWrite"') \
        .replace('accessType="rw" PDOmapping="TPDO" defaultValue="3"', 'uniqueIDRef="member"') \
        .replace("</p:dataTypeList>", '<p:struct uniqueID="s"><p:varDeclaration uniqueID="member" '
                 'initialValue="7"><INT/></p:varDeclaration></p:struct></p:dataTypeList>')
    entry = sections(exported(write("a.xdd", xdd), "id=5"))["2003sub1A"]
    assert (entry["DataType"], entry["AccessType"], entry["DefaultValue"]) == ("0x0003", "rw", "7")


def an_xdc_has_a_node_id_and_values():
    xdc = XDD.replace("</NetworkM", '<deviceCommissioning nodeID="12"/></NetworkM') \
        .replace('<p:defaultValue value="-5"/>', '<p:actualValue value="70"/>') \
        .replace('defaultValue="3"', 'defaultValue="3" actualValue="8"')
    exported(write("a.xdc", xdc))
    assert [vcanopen("get", "n", item) for item in ("node_id", "2000.0", "2003.1A")] == \
        [b"12\n", b"70\n", b"8\n"]


def an_xdd_as_editors_save_it():
    clean = exported(write("a.xdd", XDD), "id=5")
    for name, data in {
        "crlf.XDD": XDD.replace("\n", "\r\n").encode("utf-8-sig"),
        "wide.xml": XDD.encode("utf-16"),
        "ansi.xdd": XDD.encode("cp1252"),
        "dos.xdd": XDD.replace("utf-8", "IBM850").encode("cp850"),
        "blank.eds": "\n \n" + XDD,
        "doctype.xdd": XDD.replace("<ISO15745ProfileC", "<!DOCTYPE x><ISO15745ProfileC"),
        "prefix.xdd": re.sub(r'(index|subIndex|dataType)="', r'\1="0x', XDD),
        "quotes.xdd": XDD.replace("Wäge &amp; Söhne", '\n "Wäge &amp; Söhne" '),
    }.items():
        assert exported(write(name, data), "id=5") == clean, name


def a_doubtful_xdd_gets_warnings_with_lines():
    for old, new, part, reason in [
        ('uniqueIDRef="key"', 'uniqueIDRef="kye"', '"Key"', 'nothing has the uniqueID "kye"'),
        ('index="2004"', 'index="20G4"', '"Key"', "in hex; left out"),
        ('value="9"', 'value="nine"', 'value="9"', "not a whole number"),
        ('access="write"', 'access="noAccess"', '"Log"', "noAccess; left out"),
        ('<BITSTRING/></', '<p:property name="CO_disabled" value="true"/></', '"Log"', "disabled"),
        ("<p:allowedValues><", '<p:allowedValues><p:value value="7"/><', "<p:allowedValues><",
         "not one range"),
        ("<DINT/>", '<p:dataTypeIDRef uniqueIDRef="grams"/>', '"Weight"', "no DataType"),
    ]:
        found = warnings_of(write("a.xdd", XDD.replace(old, new)))
        assert any(line == line_of(part) and reason in text for line, text in found), (new, found)


def bad_xml_is_refused():
    secret = write("secret", "1")
    for text, *parts in [
        (XDD[:XDD.index("<dummyUsage")], f"a.xdd:{line_of('<dummyUsage')}: bad XML"),
        (XDD.replace("&amp;", "&"), f"a.xdd:{line_of('&amp;')}: bad XML"),
        (f'<!DOCTYPE a [<!ENTITY e SYSTEM "{secret}">]><a>&e;</a>', "defines entities"),
        (f'<!DOCTYPE a SYSTEM "{secret}"><a/>', "names another file"),
        ("<a>" * 65, "the limit is 64"),
        ("<a>" + "<b/>" * 1000000, "the limit is 1000000"),
        (f'<a b="{" " * 65537}"/>', "64 attributes of 65536 bytes"),
        ("<a><ObjectList/></a>", "POWERLINK"),
        ("<a>" + XDD[XDD.index("<ISO"):] * 2 + "</a>", "a second device"),
    ]:
        refuses(["check", write("a.xdd", text)], *parts)


def archive(members, method=zipfile.ZIP_DEFLATED):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method) as packed:
        for name, content in members.items():
            packed.writestr(name, content)
    return data.getvalue()


def product_in(path):
    return json.loads(vcanopen("check", "--json", path))["product_name"]


def a_zip_with_one_device():
    for members in [
        {"Scale V2/": "", "Scale V2/SCALE.XDD": XDD, "Scale V2/manual.pdf": "%PDF",
         "__MACOSX/Scale V2/._SCALE.XDD": "\0\5"},
        {"readme.txt": "", "inner.zip": archive({"scale.xdd": XDD}, zipfile.ZIP_STORED)},
    ]:
        assert product_in(write("one.zip", archive(members))) == "Scale"


def a_zip_with_several_devices():
    data = archive({"xml\\scale.xdd": XDD, "eds/Ger_t.eds": COUPLER, "old/io.eds": IO,
                    "io.eds": "x"})
    path = write("all.ZIP", data.replace(b"Ger_t", "Gerät".encode("cp437")))
    refuses(["check", path], "4 files", "xml/scale.xdd, eds/Gerät.eds", f'"{path}:xml/scale.xdd"')
    assert product_in(f"{path}:xml/scale.xdd") == product_in(f"{path}:SCALE.xdd") == "Scale"
    refuses(["check", f"{path}:io.eds"], "all.ZIP:io.eds: the file describes no object")
    refuses(["check", f"{path}:scales.xdd"], 'has no "scales.xdd", but xml/scale.xdd')
    vcanopen("up",
             write("b.ini", "[node n]\neds = all.ZIP:Gerät.eds\nid = 3\nmodules = 3, 3 ; two"))
    assert vcanopen("get", "n", "6200.0") == b"2\n"


def a_bad_zip_is_refused():
    good = archive({"io.eds": IO}, zipfile.ZIP_STORED)
    flags = good.index(b"PK\1\2") + 8
    nested = good
    for _ in range(3):
        nested = archive({"a.zip": nested})
    for data, reason in [
        (archive({}), "is empty"), (archive({"a.pdf": ""}), "no EDS, DCF, XDD or XDC, but a.pdf"),
        (good[:-30], "cut short"), (good.replace(b"[1000]", b"[1002]"), "CRC"),
        (good[:flags] + b"\1" + good[flags + 1:], "encrypted"),
        (archive({"io.eds": IO}, zipfile.ZIP_LZMA), "method 14"),
        (archive({"io.eds": bytes((32 << 20) + 1)}), "the limit is 32 MiB"),
        (nested, "the limit is 3"),
    ]:
        refuses(["check", write("bad.zip", data)], reason)
    refuses(["check", f"{write('text.zip', IO)}:io.eds"], "no zip archive")


def elements(found, index):
    return int(found[f"{index}sub0"]["DefaultValue"], 0) if index in found else 0


def modules_add_sub_indices():
    path = write("c.eds", COUPLER)
    for modules, counts in {
        "1,1": {"6000": 8, "1A00": 8, "1027": 2}, "2,2,2,2": {"6000": 1}, "2,2,2,2,2": {"6000": 2},
        "4,4,4": {"6401": 6, "1A01": 4, "6000": 0}, "5,5,5": {"6020": 128, "6021": 128, "6022": 44},
    }.items():
        found = sections(exported(path, "id=2", f"modules={modules}"))
        assert {index: elements(found, index) for index in counts} == counts, modules
        assert ("6423" in found) == ("4" in modules)
    assert [each["name"] for each in json.loads(vcanopen("check", "--json", path))["modules"]][:2] \
        == ["32 inputs", "2 inputs"]
    assert "add gives modules=" in warnings_of(path)[0][1]
    for modules, reason in [
        ("1,6", "no module 6"), ("1;2", 'bad module "1;2"'), ("1,,2", 'bad module ""'),
        (",".join("1" * 64), "254 sub-indices that 6000 has"),
        (",".join("3" * 255), "limit is 254"),
    ]:
        refuses(["add", "m", path, "id=3", f"modules={modules}"], reason)
    refuses(["add", "m", write("io.eds", IO), "id=3", "modules=1"], "describes no modules")


def a_dcf_names_its_modules():
    chosen = exported(write("c.eds", COUPLER), "id=2", "modules=3,1,3")
    connected = "[DeviceComissioning]\nNodeID=2\n[ConnectedModules]\nNrOfEntries=3\n1=3\n2=1\n3=3\n"
    assert exported(write("short.dcf", COUPLER + connected)) == chosen
    whole = write("whole.dcf", chosen + COUPLER[COUPLER.index("[SupportedModules]"):] + connected)
    assert exported(whole) == chosen
    own = "[6000]\nObjectType=8\nDataType=5\nAccessType=ro\nPDOMapping=1\nCompactSubObj=1\n"
    assert elements(sections(exported(write("own.dcf", COUPLER + own + connected))), "6000") == 5
    refuses(["add", "m", whole, "modules=1"], "leave modules= out")


def ranged_types_keep_base_and_limits():
    def record(code, *fields):
        return f"[{code}]\nObjectType=9\n" + "".join(
            f"[{code}sub{sub}]\nDataType={kind}\nAccessType=ro\nDefaultValue={value}\n"
            for sub, (kind, value) in enumerate([(5, len(fields)), *fields]))

    text = record("A0", (5, 3), (3, -100), (3, 200)) + record("A1", (5, 9), (5, 4)) + \
        "[DeviceInfo]\nVendorName='A & B'\n[2000]\nDataType=0x00A0\nAccessType=rw\n" \
        "[2001]\nDataType=0x00A0\nAccessType=rw\nHighLimit=7\n" \
        "[2002]\nDataType=0xA1\nAccessType=rw\n"
    found = sections(exported(write("r.eds", text), "id=2"))
    assert [[found[index][key] for key in ("DataType", "LowLimit", "HighLimit")]
            for index in ("2000", "2001")] == [["0x0003", "-100", "200"], ["0x0003", "-100", "7"]]
    assert found["DeviceInfo"]["VendorName"] == "A & B"
    assert "00A0" in found and "0x00A0" not in found["OptionalObjects"].values()
    vcanopen("set", "n", "2002.0", "four")
    refuses(["set", "n", "2002.0", "fives"], "2002.0")


def exports_keep_to_cia_306():
    models = re.findall(r"^(\S+) +\d+ ", vcanopen("models").decode(), re.M)
    for device in *models, "selftests/devices/full.eds":
        found = sections(exported(device, "id=2", "firmware=1", command="save"))
        for name in filter(re.compile("[0-9A-F]{4}(sub|$)").match, found):
            keys = found[name]
            assert set(keys) <= OBJECT_KEYS, (device, name)
            if keys.get("AccessType") == "wo" or re.match("101[01]sub[^0]|1F51sub1|1F8[23]sub[^0]",
                                                          name):
                assert "ParameterValue" not in keys, (device, name)
            if keys.get("DataType") == "0x0008":
                assert re.fullmatch("0|0x[0-9A-F]{8}", keys["DefaultValue"]), (device, name)


def what_no_master_may_download_is_saved_all_the_same():
    exported(write("a.xdd",
                   XDD.replace('uniqueIDRef="filter"', 'uniqueIDRef="filter" objFlags="1"')),
             "id=5")
    vcanopen("set", "n", "2001.0", "50")
    vcanopen("set", "n", "2005.0", "c0de")
    saved = vcanopen("save", "n").decode()
    assert sections(saved)["2001"]["ObjFlags"] == "1"
    assert "ParameterValue" not in sections(saved)["2001"]
    again = sections(exported(write("a.dcf", saved)))
    assert (again["2001"]["DefaultValue"], again["2005"]["DefaultValue"]) == ("0x32", "c0de")


run_tests((test.__name__.replace("_", " "), test) for test in [
    an_element_takes_what_it_lacks_from_its_object,
    an_xdd_gives_what_it_says, an_xdc_has_a_node_id_and_values, an_xdd_as_editors_save_it,
    a_doubtful_xdd_gets_warnings_with_lines, bad_xml_is_refused, a_zip_with_one_device,
    a_zip_with_several_devices, a_bad_zip_is_refused, modules_add_sub_indices,
    a_dcf_names_its_modules, ranged_types_keep_base_and_limits, exports_keep_to_cia_306,
    what_no_master_may_download_is_saved_all_the_same,
])
