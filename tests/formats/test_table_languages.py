"""Tables in other scripts and code pages, and with unusual headings or none."""

import pytest

from tests.formats import fault_files
from tests.formats.helpers import assert_refused, names, on_globe, points, reading, warnings


def fault(name):
    return fault_files.fault(f"tables/{name}.csv")


@pytest.mark.parametrize(
    ("file", "options", "name", "position"),
    [
        ("degrees_minutes_japanese", {}, "青葉", (43.36, 142.75)),
        (
            "degrees_minutes_japanese",
            {"column": ["lat=緯度(度)", "lon=4"]},
            "青葉",
            (43.36, 142.75),
        ),
        ("gbk_short_names", {}, "仓库", (31.2001, 121.4002)),
        ("sjis_kanji_only", {}, "青葉", (35.6101, 139.5701)),
        ("sjis_garbled_sample", {}, "あおば公園", (35.6101, 139.5701)),
        ("lgt", {}, "Alder", (60.7561, 24.6311)),
        ("dms_cyrillic_prefix", {}, None, (51.172361, 31.336250)),
        ("names_japanese", {}, "青葉広場", (35.6101, 139.5701)),
        (
            "headerless_degrees_extra_numbers",
            {"column": ["lon=3", "lat=4"]},
            None,
            (60.7561234, 24.6311234),
        ),
    ],
)
def test_the_first_place(file, options, name, position):
    assert points(fault(file), **options)[:1] == on_globe(position)
    assert reading(fault(file), **options).instance.vehicles[0].depot_name == name


def test_numbers_as_names():
    assert names(fault("names_num")) == ["01", "02", "03"]
    assert names("pkt,x,y\n01,5,5\n02,6,6") == names("#,x,y\n01,5,5\n02,6,6") == ["02"]


def test_degrees_named_as_x_and_y_are_queried():
    content = fault("headerless_degrees_extra_numbers")
    assert_refused(content, "lat=", "lon=")
    assert "look like degrees" in warnings(content, column=["x=3", "y=4"])
    assert "degrees" not in warnings(content, column=["x=3", "y=4"], coordinates="planar")


@pytest.mark.parametrize("separator", [";", "\t", "|"])
def test_postcodes_are_not_coordinates(separator):
    content = fault("addresses_semicolon").decode().replace(";", separator)
    for variant in (content, "Trips\n" + content):
        assert_refused(variant, "no coordinates")
    assert_refused(content.partition("\n")[2], "no coordinates")


@pytest.mark.parametrize(
    ("header", "column"), [("ew;lat", "lon=ew"), ("ew;lat", "lat=lat"), ("lon;ns", "lat=ns")]
)
def test_naming_one_column_of_a_pair_is_enough(header, column):
    assert points(f"id;{header}\n1;24.5;60.75", column=column) == on_globe((60.75, 24.5))


@pytest.mark.parametrize(
    "header",
    [
        "緯度度;緯度分;緯度秒;経度度;経度分;経度秒",
        "纬度（度）;纬度（分）;纬度（秒）;经度（度）;经度（分）;经度（秒）",
        "北緯;分;秒;東経;分;秒",
        "위도(도);위도(분);위도(초);경도(도);경도(분);경도(초)",
        "Широта, град;Широта, мин;Широта, сек;Долгота, град;Долгота, мин;Долгота, сек",
        "Latitud grados;Latitud minutos;Latitud segundos;Longitud grados;minutos;segundos",
        "Grados latitud;Minutos latitud;Segundos latitud;Grados longitud;"
        "Minutos longitud;Segundos longitud",
        "Lat °;Lat ';Lat '';Lon °;Lon ';Lon ''",
        "LatD;LatM;LatS;LonD;LonM;LonS",
    ],
)
def test_degrees_minutes_and_seconds_in_columns(header):
    assert points(f"{header}\n43;21;36;142;45;18") == on_globe((43.36, 142.755))


def test_minutes_under_unknown_headings_are_queried():
    assert "If those are minutes" in warnings("lat;perc;lon;perc\n43;21.6;142;45")


@pytest.mark.parametrize(
    "row",
    [
        "北緯43度21分36秒;東経142度45分18秒",
        "43°21′36″ с. ш.;142°45′18″ в. д.",
        "Д=142,755;Ш=43,36",
        "lon: 142.755;lat: 43.36",
        "φ = 43.36;λ = 142.755",
    ],
)
def test_cells_that_name_their_axis(row):
    assert points(f"{row}\n{row}")[:1] == on_globe((43.36, 142.755))


@pytest.mark.parametrize(
    ("encoding", "places"),
    [
        ("gbk", "北京 上海 广州"),
        ("gbk", "东门 西站"),
        ("gbk", "徽赤寂嘿"),
        ("big5", "台北 高雄 倉庫"),
        ("cp949", "서울 부산 창고"),
        ("cp932", "東京 大阪 倉庫"),
        ("cp932", "さくら ヤード"),
        ("euc_jp", "東京 さくら公園 ヤード"),
        ("cp1251", "Склад Школа"),
        ("cp1251", "МОСКВА ТУЛА"),
        ("cp1253", "Αθήνα Πάτρα"),
        ("cp1252", "John’s Größe Ängen"),
    ],
)
def test_a_few_short_names_are_enough_to_tell_the_code_page(encoding, places):
    content = "name,lat,lon\nD,1,2\n" + "".join(f"{name},3,4\n" for name in places.split())
    assert names(content.encode(encoding)) == places.split()
    assert places in warnings(content.encode(encoding))


@pytest.mark.parametrize(
    ("encoding", "header", "name"),
    [
        ("euc_jp", "名称,緯度,経度", "澤"),
        ("gbk", "名称,纬度,经度", "鑫"),
        ("big5", "名稱,緯度,經度", "鑫"),
        ("cp866", "Название,Широта,Долгота", "Уфа"),
        ("koi8_r", "Название,Широта,Долгота", "Уфа"),
    ],
)
def test_known_headings_choose_the_code_page(encoding, header, name):
    assert names(f"{header}\nD,1,2\n{name},3,4".encode(encoding)) == [name]


@pytest.mark.parametrize(
    ("content", "position"),
    [
        ("LATD,LATM,LATS,NS,LOND,LONM,LONS,EW\n33,21,36,S,70,45,0,W", (-33.36, -70.75)),
        ("lat_deg,lon_deg,lat_min,lon_min\n43,142,21.6,45", (43.36, 142.75)),
        ("LatDeg,LonDeg,LatMin,LonMin,LatSec,LonSec\n43,-72,21,45,36,0", (43.36, -72.75)),
        ("lat_deg,lon_deg,lat_min,lon_min\n43.5,12.5,43,12", (43.5, 12.5)),
    ],
)
def test_minutes_are_found_by_the_heading_of_their_degrees(content, position):
    assert points(content) == on_globe(position)
