"""Tables of places, as people keep them."""

import pytest

from tests.formats.helpers import (
    assert_refused,
    names,
    on_globe,
    on_plane,
    points,
    reading,
    warnings,
)

CLEAN = "name,lat,lon\nMühle,52.5,13.25\nCafé,52.75,-13.5\n"
PLACES = on_globe((52.5, 13.25), (52.75, -13.5))


@pytest.mark.parametrize(
    "content",
    [
        *(CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        *(CLEAN.replace("\n", end) for end in ("\r\n", "\r", "\n\n", ",,\n", "\n,,\n")),
        *(CLEAN.replace(",", gap) for gap in (";", "\t", "|", " ", "   ", " , ")),
        *(CLEAN.replace(",", gap).replace(".", ",") for gap in (";", "\t", " ")),
        CLEAN.replace("name,lat,lon", "NAME,LAT,LON"),
        CLEAN.replace("é", "e\u0301").replace("-", "−").replace("52.5", "\ufeff52.5\xa0"),
        "Sites with latitude, longitude and name\nMade on,2024,\n\n" + CLEAN,
        "sep=;\n" + CLEAN.replace(",", ";"),
        "# " + CLEAN + "# the end\nname,lat,lon\n",
        f"```csv\n{CLEAN}```\n",
        "| name | lat | lon |\n|---|---|---|\n| Mühle | 52.5 | 13.25 |\n| Café | 52.75 | -13.5 |",
        'lon,name,lat\n"13,25",Mühle,"52,5"\n"-13,5",Café,"52,75"',
        'name,note,lat,lon\nMühle,"two\nlines",52.5,13.25\nCafé,,52.75,-13.5',
    ],
)
def test_however_it_is_saved_it_reads_the_same(content):
    assert points(content) == PLACES
    assert names(content) == ["Café"]


@pytest.mark.parametrize(
    ("encoding", "name"),
    [("cp1250", "Łódź Bałuty, Przemyśl"), ("cp1251", "Москва Казанская"), ("cp1252", "Søndergård")],
)
def test_a_code_page_is_guessed_and_announced(encoding, name):
    content = f"name;lat;lon\nA;1;2\n{name};3;4".encode(encoding)
    assert names(content) == names(content, encoding=encoding) == [name]
    assert encoding in warnings(content)


def test_a_stray_byte_does_not_garble_the_rest():
    assert_refused(CLEAN.encode() + b"\xe9,1,2", "line 4", "not valid utf-8")


@pytest.mark.parametrize(
    "header",
    [
        "Breitengrad [DG];Längengrad [DG]",
        "geogr. Breite;geogr. Länge",
        "Latitud;Longitud",
        "LATITUDINE_P;LONGITUDINE_P",
        "Breedtegraad;Lengtegraad",
        "Szerokość geograficzna;Długość geograficzna",
        "Zeměpisná šířka;Zeměpisná délka",
        "Широта;Долгота",
        "Γεωγραφικό πλάτος;Γεωγραφικό μήκος",
        "stop_lat;stop_lon",
        "decimalLatitude;decimalLongitude",
        "INTPTLAT;INTPTLONG",
        "Ylat;Xlong",
        "Lat. (°N);Long. (°E)",
        "Latitude (WGS84);Lng",
        "Y_WGS84;X_WGS84",
    ],
)
def test_usual_headings_in_either_order(header):
    lat, lon = header.split(";")
    assert points(f"n;{lat};{lon}\nA;52.5;13.25\nB;52.75;-13.5") == PLACES
    assert points(f"{lon};{lat}\n13.25;52.5\n-13.5;52.75") == PLACES


@pytest.mark.parametrize(
    "header", ["x,y", "X [m],Y [m]", "Easting,Northing", "Rechtswert,Hochwert", "POINT_X,POINT_Y"]
)
def test_planar_headings(header):
    assert points(f"{header}\n1,2\n3,4.5") == on_plane((1, 2), (3, 4.5))


@pytest.mark.parametrize(
    ("lat", "lon"),
    [
        ("33.51°S", "70.755°W"),
        ("S 33.51", "w70.755"),
        ("33°30'36\"S", "70°45'18\"W"),
        ("33° 30′ 36″ S", "-70º45’18''"),
        ("S33°30,6'", "70 45.3 West"),
        ("-33:30:36", "70d45m18sW"),
        ("33-30-36.0S", "0704518W"),
    ],
)
def test_hemispheres_minutes_and_seconds(lat, lon):
    expected = on_globe((-33.51, -70.755))
    assert points(f"lat\tlon\n{lat}\t{lon}") == expected
    assert points(f"name\tlat/lon\nA\t{lat}; {lon}") == expected


@pytest.mark.parametrize(
    "content",
    [
        "name;WKT\nA;POINT (13.25 52.5)\nB;Point Z(-13.5 52.75 9)",
        'name,coordinates\nA,"52.5, 13.25"\nB,"52.75,-13.5"',
        "name;Koordinaten\nA;52,5 13,25\nB;52,75, -13,5",
        "name,Lat Long\nA,52.5 13.25\nB,52.75 -13.5",
        "name;lon/lat\nA;13.25 52.5\nB;-13.5 52.75",
        "name;coordonneesXY\nA;[13.2500, 52.5000]\nB;[-13.5000, 52.7500]",
        'name,Location 1\nA,"1 Main St\n(52.5, 13.25)"\nB,"(52.75, -13.5)"',
        "name;where\nA;13°15'E 52°30'N\nB;13°30'W 52°45'N".replace(" ", ", "),
        "name,lat,N/S,lon,E/W\nA,52.5,N,13.25,E\nB,52.75,N,13.5,W",
        "lat_deg,lat_min,lon_deg,lon_min\n52,30,13,15\n52,45,-13,30",
        "X,Y,lat,lon\n1000,2000,52.5,13.25\n3000,4000,52.75,-13.5",
        "lat DMS,lon DMS,lat DD,lon DD\n52 30 N,13 15 E,52.5,13.25\n52 45 N,13 30 W,52.75,-13.5",
        "Länge,Breite,Breitengrad,Längengrad\n10,5,52.5,13.25\n12,6,52.75,-13.5",
    ],
)
def test_other_ways_to_give_a_position(content):
    assert points(content) == PLACES


def test_a_minus_before_zero_degrees_counts():
    assert points("lat,lon\n51 30,-0 30") == on_globe((51.5, -0.5))


def test_the_letter_o_follows_the_language_or_is_refused():
    assert points("Breite,Länge\n50 N,8 O") == on_globe((50, 8))
    assert points("Latitud,Longitud\n40 N,3 O") == on_globe((40, -3))
    assert_refused("lat,lon\n40 N,3 O", "east or west")


def test_a_hemisphere_in_the_heading_counts():
    assert points("Latitude (N),Longitude (W)\n50,3") == on_globe((50, -3))


def test_x_and_y_that_look_like_degrees_are_taken_so_aloud():
    content = "X,Y\n13.38912,52.55021\n13.40331,52.47315"
    assert points(content) == on_globe((52.55021, 13.38912), (52.47315, 13.40331))
    assert "--coordinates planar" in warnings(content)
    assert points(content, coordinates="planar")[0] == {"x": 13.38912, "y": 52.55021}


def test_x_and_y_stay_planar_where_degrees_are_only_possible():
    content = "x,y\n54.88135,71.51893\n60.27633,54.48831\n42.36548,64.58941"
    assert points(content)[0] == {"x": 54.88135, "y": 71.51893}
    assert "--coordinates geographic" in warnings(content)
    assert points("lat,lon,x,y\n0,0,500,600") == on_plane((500, 600))


def test_tables_with_no_header():
    assert points("Berlin, 52.52, 13.4\nParis, 48.86, 2.35") == on_globe(
        (52.52, 13.4), (48.86, 2.35)
    )
    assert points("52,5 13,4\n52,6 13,5") == on_globe((52.5, 13.4), (52.6, 13.5))
    assert points("1 10 20\n2 30 400\n3 5 6") == on_plane((10, 20), (30, 400), (5, 6))
    assert_refused("A,,13.4\nB,52.5,13.5\nC,52.6,13.6", "row 1", "column 2", "empty")


@pytest.mark.parametrize(
    "content",
    [
        'x,y\n"1,200.5","3,400"\n5,6',
        "x;y\n1.200,5;3.400\n5;6",
        "x;y\n1 200,5;3\u202f400\n5;6",
        "x;y\n1'200.5;3'400\n5;6",
        "x,y\n1.2005E+03,3.4e3\n5,6",
    ],
)
def test_thousands_marks(content):
    assert points(content) == on_plane((1200.5, 3400), (5, 6))


@pytest.mark.parametrize(
    ("content", "options", "first"),
    [
        ("x;y\n1,200;3,400", {"decimal": "comma"}, {"x": 1.2, "y": 3.4}),
        ("x;y\n1.200;30", {"decimal": "comma"}, {"x": 1200, "y": 30}),
        ("1.5,2.5\n40.5,-70.25", {"coordinates": "geographic"}, {"lat": 1.5, "lon": 2.5}),
        ("a,b\n1,2", {"column": ["x=b", "y=a"]}, {"x": 2, "y": 1}),
        ("lat,lon\n120,30", {"column": {"lat": "lon", "lon": 1}}, {"lat": 30, "lon": 120}),
        ("lat,lon\n5800000,390000", {"coordinates": "planar"}, {"x": 390000, "y": 5800000}),
        (
            "a_lat,a_lon,b_lat,b_lon\n1,2,3,4",
            {"column": ["lat=b_lat", "lon=b_lon"]},
            {"lat": 3, "lon": 4},
        ),
    ],
)
def test_an_open_question_is_asked_and_the_answer_is_taken(content, options, first):
    assert_refused(content, "--" + next(iter(options)))
    assert points(content, **options)[0] == first


def test_names_stay_text_and_become_distinct():
    content = "name,x,y\nD,0,0\n007,1,1\nNA,2,2\nA,3,3\nA,4,4\n,5,5\nA (2),6,6\n6,7,7\n1e3,8,8"
    assert names(content) == ["007", "NA", "A", "A (3)", "6 (2)", "A (2)", "6", "1e3"]


def test_the_name_column_can_be_chosen_or_dropped():
    content = "id,name,x,y\n7,A,0,0\n8,B,1,1"
    assert [names(content, column=c) for c in (None, "name=id", "name=")] == [["B"], ["8"], ["2"]]


@pytest.mark.parametrize(
    ("row", "phrases"),
    [
        ("C,37.8°N 1,5", ('row 4 ("C"), column "lat"', '"37.8°N 1"')),
        ("C,nan,5", ('column "lat"',)),
        ("C,5,", ('column "lon"', "empty")),
        ("C,95,5", ("±90",)),
        ("C,5E,5N", ("not a latitude",)),
        ("C,-5N,5", ("disagree",)),
        ("C,52 75,5", ("cannot read",)),
        ("C,52,5,13,4", ("row 4", "5 cells")),
        ("Source: the council", ("row 4",)),
        ("Total,52.625,-0.125", ("row 4", "a total")),
    ],
)
def test_a_bad_row_is_named_and_skipped_only_on_request(row, phrases):
    assert_refused(CLEAN + row, *phrases, "--skip-bad-rows")
    assert points(CLEAN + row, skip_bad_rows=True) == PLACES
    assert "Skipped row 4" in warnings(CLEAN + row, skip_bad_rows=True)


def test_a_separator_in_a_name_cannot_shift_the_columns():
    assert_refused("name,no,x,y,note\nA,1,2,3,\nB,1,2,3,\nC, D,1,2,3,", "row 4", "6 cells")


def test_a_stray_quote_cannot_swallow_rows():
    assert_refused('x,y,name\n1,2,"A\n3,4,B\n5,6,C', "row 2", "quote")
    assert_refused('x,y,note\n1,2,"\n3,4,"\n5,6,C', "row 2", "quote")


def test_places_are_not_mistaken_for_a_matrix():
    assert points("x,y\n0,5\n7,0") == on_plane((0, 5), (7, 0))
    assert points("300,4\n2,2\n0,5\n7,0") == on_plane((300, 4), (2, 2), (0, 5), (7, 0))
    assert points("name,x,y\nA,1,1\nB,0,5\nC,7,0") == on_plane((1, 1), (0, 5), (7, 0))


def test_a_place_far_from_the_rest_is_pointed_out():
    assert '"Z"' in warnings("name,lat,lon\nA,52.1,13\nB,52.2,13\nC,52.3,13\nZ,0,0")


def test_it_says_what_it_understood_and_left_out():
    found = reading("Ort;Längengrad;Breitengrad;demand;tw_start\nA;13,4;52,5;1;2")
    assert 'latitude from "Breitengrad", longitude from "Längengrad"' in found.understood
    assert "demands, time windows" in found.warnings[0]


def test_units_become_minutes_and_kilometres_an_hour():
    instance = reading(
        "role,lat,lon,Speed (m/s),service_time_s,Max time [h]\n"
        "depot,1,1,10,,2\ntarget,1,2,,90,\ntarget,1,3,,5 min,\ntarget,1,4,,1:30:00,"
    ).instance
    assert (instance.vehicles[0].speed, instance.vehicles[0].max_time) == (36, 120)
    assert [target.service_time for target in instance.targets] == [1.5, 5, 90]


def test_columns_that_only_sound_familiar_are_left_alone():
    content = "name,type,role,service,x,y\nA,Base,Manager,Police,0,0\nB,School,Clerk,Fire,1,1"
    assert names(content) == ["B"]
