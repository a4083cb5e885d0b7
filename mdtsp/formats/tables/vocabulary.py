"""The words that people use in headings and cells: lower case, with no accents or spaces."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


AXES = {
    "lat": _words(
        "lat latitude latitudes lattitude latitute latitud latitudine latitudinea lati ylat "
        "breite breitengrad geobreite breedte breedtegraad breddegrad breddgrad bredde leveysaste "
        "leveys laiuskraad platums platuma szerokosc sirka sirina szelesseg enlem πλατος "
        "широта шир ширина 纬度 緯度 北纬 北緯 南纬 南緯 위도 lintang"
    ),
    "lon": _words(
        "lon lng long longitude longitudes longtitude logitude longitute longitud longitudine "
        "longitudinea longi xlong xlon lange laenge langengrad laengengrad geolaenge lengte "
        "lengtegraad lengdegrad laengdegrad langdgrad laengde lengde pituusaste pituus pikkuskraad "
        "garums ilguma dlugosc delka dlzka dolzina duzina hosszusag boylam μηκος долгота довгота "
        "дължина долг 经度 経度 經度 东经 東経 東經 西经 西経 西經 경도 bujur lgt lngt lgtd longt"
    ),
    "x": _words(
        "x х xcoord xcoor xcord coordx xcoordinate xkoordinate xkoord xpos posx utmx utme e east "
        "easting eastings rechtswert ostwert ost est este oost ita"
    ),
    "y": _words(
        "y у ycoord ycoor ycord coordy ycoordinate ykoordinate ykoord ypos posy utmy utmn n north "
        "northing northings hochwert nordwert nord norte noord pohjoinen"
    ),
}
# These also mean width, length, a count and so on, so they need a partner of the same shape.
WEAK_AXES = _words(
    "breite breedte bredde leveys platums szerokosc sirka sirina szelesseg πλατος ширина long "
    "lange laenge lengte laengde lengde pituus garums dlugosc delka dlzka dolzina duzina "
    "hosszusag μηκος дължина e n east north ost est este oost ita nord norte noord"
)
# Within one word, as in INTPTLAT.
SHORT_AXES = {"lat": ("lat",), "lon": ("long", "lon", "lng"), "x": ("x",), "y": ("y",)}
DEGREES = _words(
    "wgs 4326 gps deg degree degrees grad graden grados gradi graus degres stopnie град градусы 度 "
    "도 dd dg dec decimal dezimal"
)
MINUTES_OR_SECONDS = _words(
    "m min mins minute minutes minuten minutos minuti minuty minuter мин минуты 分 분 s sec secs "
    "second seconds secondes seconden segundos seg secondi sek sekunden sekundy сек секунды 秒 초"
)
POINT = _words(
    "coordinates coordinate coords coord koordinaten koordinater koordinaat coordinaten "
    "coordonnees coordenadas wspolrzedne souradnice координаты position pos location geolocation "
    "gps geo geopoint point geom geometry wkt latlon latlng latlong lonlat lnglat xy"
)

NAME = _words(
    "name names nom nombre nome naam navn namn nimi nazwa nazev nazov naziv nev nume isim adi "
    "bezeichnung denominazione denominacion libelle label title titel titre titulo ονομα "
    "название наименование назва име имя nama 名称 名稱 名前 名字 名 氏名 이름 명칭"
)
NAME_ENDINGS = ("name", "naam", "navn", "namn", "名称", "名稱", "名", "명")  # as in 施設名
IDENTIFIER = _words(
    "id ids identifier identifiant code codigo codice kod ref nr no num nbr nro number nummer "
    "numero numer cislo номер код 番号 编号 編號 번호"
)
SITE = _words(
    "site place station stop target customer client location point waypoint turbine city town "
    "standort ort kunde stadt lieu ville lugar ciudad cliente luogo citta plaats locatie miejsce "
    "address adresse adres direccion indirizzo endereco morada адрес 地点 場所 住所 地址 주소"
)

FIELDS = {
    "role": _words("role rolle rol ruolo rola papel isdepot depot"),
    "vehicles": _words(
        "vehicles vehicle allowedvehicles allowedvehicle allowed pinnedto pinned assignedto "
        "assignedvehicle vehicleid vehicleids fahrzeuge fahrzeug erlaubtefahrzeuge vehicules "
        "vehicule vehiculesautorises vehiculos vehiculo veicoli veicolo veiculos voertuigen pojazdy"
    ),
    "service_time": _words(
        "servicetime service serviceduration dwelltime dwell stoptime stopduration visittime "
        "hover hovertime holdtime loiter loitertime "
        "visitduration inspectiontime timeonsite servicezeit standzeit aufenthalt aufenthaltsdauer "
        "tempsdeservice dureedeservice tiempodeservicio tempodiservizio tempodeservico "
        "servicetijd czasobslugi времяобслуживания 作業時間 滞在時間 服务时间 停留时间"
    ),
    "speed": _words(
        "speed velocity vehiclespeed averagespeed avgspeed cruisespeed geschwindigkeit tempo "
        "vitesse velocidad velocita velocidade snelheid predkosc hastighet nopeus скорость"
    ),
    "max_time": _words(
        "maxtime maximumtime timelimit maxduration maxroutetime shift shiftlength "
        "maxzeit dureemax tiempomaximo"
    ),
    "end": _words("end endsat enddepot finish ende fin"),
}
KIND = _words("type kind category typ art tipo soort nodetype pointtype locationtype stoptype")
VEHICLE = FIELDS["vehicles"] | _words("drone driver team crew van truck robot uav fahrer")
ASSIGNMENT = VEHICLE | _words("depot homedepot startdepot technician")  # of a target
HOME = _words("depot depotid depotname base home start startsat startdepot deposito standort")
COUNT = _words("count quantity qty number howmany anzahl cantidad quantita aantal")
SEVERAL_VEHICLES = _words("vehicles fahrzeuge vehicules vehiculos veicoli veiculos voertuigen")
FLEET_SHEET = FIELDS["vehicles"] | _words("fleet drones drivers teams flotte fuhrpark flota flotta")

DEPOT = _words(
    "depot depots deposito base basis home start hub warehouse origin lager magazyn vehicle депо"
)
TARGET = _words(
    "target targets customer client stop site visit job task delivery place point waypoint "
    "destination ziel kunde cible objetivo cliente obiettivo doel klant cel"
)
YES = _words("yes y true 1 x ja oui si sim tak wahr vrai")
NO = _words("no n false 0 nein non nao nee nie falsch faux")
TOTAL = _words("total totals grandtotal sum summe gesamt somme totale totaal suma average mean")
ANY_VEHICLE = _words("all any * - alle tous todos tutti")

ORIGIN = _words("from origin source input start von de desde da")
DESTINATION = _words("to destination dest target end nach ziel a vers hasta")
COST = _words(
    "distance dist duration time cost km miles meters metres minutes seconds length entfernung "
    "distanz dauer fahrzeit duree distancia distanza"
)

# A battery or an endurance in these is not a time.
NOT_TIMES = _words("percent pct mah ah wh kwh v km mi miles nm")
MINUTES_IN = {
    **dict.fromkeys(
        _words("s sec secs second seconds sek sekunden seg segundos secondes сек 秒"), 1 / 60
    ),
    **dict.fromkeys(_words("m min mins minute minutes minuten minutos minuti мин 分 分钟 분"), 1.0),
    **dict.fromkeys(
        _words("h hr hrs hour hours std stunden heures horas ore uur ч час 小时"), 60.0
    ),
    **dict.fromkeys(_words("day days tage jours dias"), 1440.0),
}
METRES_IN = {
    **dict.fromkeys(_words("m metre metres meter meters metern metros metri м 米"), 1.0),
    **dict.fromkeys(_words("km км"), 1000.0),
    **dict.fromkeys(_words("ft feet foot"), 0.3048),
    **dict.fromkeys(_words("mi mile miles"), 1609.344),
    **dict.fromkeys(_words("nm nmi"), 1852.0),
}
KMH_IN = {
    **dict.fromkeys(_words("kmh kph kmph kmhr kmu kmhour kmstd кмч"), 1.0),
    **dict.fromkeys(_words("ms mps msec msecond мс"), 3.6),
    **dict.fromkeys(_words("mmin"), 0.06),
    **dict.fromkeys(_words("kmmin"), 60.0),
    **dict.fromkeys(_words("fts fps"), 1.09728),
    **dict.fromkeys(_words("mph mih mileshour"), 1.609344),
    **dict.fromkeys(_words("kn kt kts knot knots"), 1.852),
}
