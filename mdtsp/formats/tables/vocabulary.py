"""The words that people use in headings and cells: lower case, with no accents or spaces."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


AXES = {
    "lat": _words(
        "lat latitude latitudes lattitude latitute latitud latitudine latitudinea lati ylat "
        "breite breitengrad geobreite breedte breedtegraad breddegrad breddgrad bredde leveysaste "
        "leveys laiuskraad platums platuma szerokosc sirka sirina szelesseg enlem πλατος "
        "широта ширина 纬度 緯度 위도"
    ),
    "lon": _words(
        "lon lng long longitude longitudes longtitude logitude longitute longitud longitudine "
        "longitudinea longi xlong xlon lange laenge langengrad laengengrad geolaenge lengte "
        "lengtegraad lengdegrad laengdegrad langdgrad laengde lengde pituusaste pituus pikkuskraad "
        "garums ilguma dlugosc delka dlzka dolzina duzina hosszusag boylam μηκος долгота довгота "
        "дължина 经度 経度 경도"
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
DEGREES = _words("wgs 4326 gps deg degrees grad dd dg dec decimal dezimal")
MINUTES_OR_SECONDS = _words("m min mins minute minutes minuten s sec secs seconds sek sekunden")
POINT = _words(
    "coordinates coordinate coords coord koordinaten koordinater koordinaat coordinaten "
    "coordonnees coordenadas wspolrzedne souradnice координаты position pos location geolocation "
    "gps geo geopoint point geom geometry wkt latlon latlng latlong lonlat lnglat xy"
)

NAME = _words(
    "name names nom nombre nome naam navn namn nimi nazwa nazev nazov naziv nev nume isim adi "
    "bezeichnung denominazione denominacion libelle label title titel titre titulo ονομα "
    "название наименование назва име"
)
IDENTIFIER = _words("id ids identifier identifiant code codigo codice kod ref nr no number nummer")
SITE = _words(
    "site place station stop target customer client location point waypoint turbine city town "
    "standort ort kunde stadt lieu ville lugar ciudad cliente luogo citta plaats locatie miejsce "
    "address adresse adres direccion indirizzo endereco morada адрес"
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
        "visitduration inspectiontime timeonsite servicezeit standzeit aufenthalt aufenthaltsdauer "
        "tempsdeservice dureedeservice tiempodeservicio tempodiservizio tempodeservico "
        "servicetijd czasobslugi"
    ),
    "speed": _words(
        "speed velocity vehiclespeed averagespeed avgspeed cruisespeed geschwindigkeit tempo "
        "vitesse velocidad velocita velocidade snelheid predkosc hastighet nopeus скорость"
    ),
    "max_time": _words(
        "maxtime maximumtime timelimit maxduration maxroutetime shift shiftlength endurance "
        "battery batterylife flighttime maxzeit dureemax tiempomaximo"
    ),
    "end": _words("end endsat enddepot finish ende fin"),
}
DURATION = _words("duration dauer duree duracion durata duur minutes")
KIND = _words("type kind category typ art tipo soort nodetype pointtype locationtype stoptype")
VEHICLE = FIELDS["vehicles"] | _words("drone driver team crew van truck robot uav fahrer")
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

NOT_MODELLED = {
    "demands": _words("demand demands load bedarf demande demanda"),
    "capacities": _words("capacity kapazitat capacite capacidad capacita payload"),
    "time windows": _words(
        "timewindow timewindows timewindowstart timewindowend twstart twend twearly twlate "
        "readytime duedate duetime earliest latest deadline windowstart windowend zeitfenster"
    ),
    "priorities": _words("priority prioritat priorite prioridad"),
}

ORIGIN = _words("from origin source input start von de desde da")
DESTINATION = _words("to destination dest target end nach ziel a vers hasta")
COST = _words(
    "distance dist duration time cost km miles meters metres minutes seconds length entfernung "
    "distanz dauer fahrzeit duree distancia distanza"
)

MINUTES_IN = {
    **dict.fromkeys(_words("s sec secs second seconds sek sekunden"), 1 / 60),
    **dict.fromkeys(_words("m min mins minute minutes minuten minutos minuti"), 1.0),
    **dict.fromkeys(_words("h hr hrs hour hours std stunden heures horas ore"), 60.0),
}
KMH_IN = {
    **dict.fromkeys(_words("kmh kph kmph kmhr kmu"), 1.0),
    **dict.fromkeys(_words("ms mps msec"), 3.6),
    **dict.fromkeys(_words("mph"), 1.609344),
    **dict.fromkeys(_words("kn kt kts knot knots"), 1.852),
}
