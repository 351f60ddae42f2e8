<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE TS>
<!-- Model-translated. No native speaker has checked it. -->
<TS version="2.1" language="it" sourcelanguage="en">
  <context>
    <name>css</name>
    <message>
      <source>pycnophylactic,dasymetric,areal interpolation,downscaling,disaggregation,density</source>
      <translation>picnofilattico,dasimetrico,interpolazione areale,downscaling,disaggregazione,densità</translation>
    </message>
    <message>
      <source>The job ran out of memory. Choose a larger cell size, or fewer fields.</source>
      <translation>La memoria è esaurita. Scegli celle più grandi o meno campi.</translation>
    </message>
    <message>
      <source>A file cannot be read or written, so no output was changed: {reason}</source>
      <translation>Un file non può essere letto o scritto, quindi nessun risultato è stato modificato: {reason}</translation>
    </message>
    <message>
      <source>Compare Methods</source>
      <translation>Confronta i metodi</translation>
    </message>
    <message>
      <source>Ranks the methods on your own data: against a true fine map if you have one, or else by merging neighbouring zones and splitting them again.</source>
      <translation>Classifica i metodi sui tuoi dati: rispetto a una mappa fine vera, se ne hai una, oppure unendo zone vicine e dividendole di nuovo.</translation>
    </message>
    <message>
      <source>Example: choose the example grid and its field “truth”. Stations are drawn where the activity is, their totals go to each method, and the report shows which comes closest. With only totals, choose the zones and their field instead.</source>
      <translation>Esempio: scegli la griglia di esempio e il suo campo “truth”. Le stazioni sono estratte dove c'è attività, i loro totali vanno a ogni metodo e il rapporto mostra quale si avvicina di più. Se hai solo i totali, scegli invece le zone e il loro campo.</translation>
    </message>
    <message>
      <source>Grid or study area</source>
      <translation>Griglia o area di studio</translation>
    </message>
    <message>
      <source>With a true field, its features are the cells.</source>
      <translation>Con un campo dei valori veri, i suoi elementi sono le celle.</translation>
    </message>
    <message>
      <source>Field with the true amounts</source>
      <translation>Campo con le quantità vere</translation>
    </message>
    <message>
      <source>The true amount in each cell of the grid.</source>
      <translation>La quantità vera in ogni cella della griglia.</translation>
    </message>
    <message>
      <source>Stations or zones</source>
      <translation>Stazioni o zone</translation>
    </message>
    <message>
      <source>With a true field, leave it empty to draw stations at random.</source>
      <translation>Con un campo dei valori veri, lascia vuoto per estrarre le stazioni a caso.</translation>
    </message>
    <message>
      <source>Field with the totals</source>
      <translation>Campo con i totali</translation>
    </message>
    <message>
      <source>Needed only when there is no true field.</source>
      <translation>Serve solo se manca un campo dei valori veri.</translation>
    </message>
    <message>
      <source>Covariates: fields of the area</source>
      <translation>Covariate: campi dell'area</translation>
    </message>
    <message>
      <source>Used by the automatic model, and by one run of the published model.</source>
      <translation>Usate dal modello automatico e da un'esecuzione del modello pubblicato.</translation>
    </message>
    <message>
      <source>Number of stations</source>
      <translation>Numero di stazioni</translation>
    </message>
    <message>
      <source>How many are drawn, in proportion to the true amounts.</source>
      <translation>Quante ne vengono estratte, in proporzione alle quantità vere.</translation>
    </message>
    <message>
      <source>Repeats</source>
      <translation>Ripetizioni</translation>
    </message>
    <message>
      <source>How many times stations are drawn, or zones are merged.</source>
      <translation>Quante volte si estraggono le stazioni o si uniscono le zone.</translation>
    </message>
    <message>
      <source>Smoothing λ</source>
      <translation>Lisciamento λ</translation>
    </message>
    <message>
      <source>For the two spline methods. The report also shows other values.</source>
      <translation>Per i due metodi spline. Il rapporto mostra anche altri valori.</translation>
    </message>
    <message>
      <source>Cell size, in units of the output CRS</source>
      <translation>Dimensione della cella, in unità del SR in uscita</translation>
    </message>
    <message>
      <source>Without a true field: the side of a new cell. Empty chooses one.</source>
      <translation>Senza un campo dei valori veri: il lato di una nuova cella. Se vuoto, viene scelto.</translation>
    </message>
    <message>
      <source>Scores</source>
      <translation>Punteggi</translation>
    </message>
    <message>
      <source>A table with one row for each method, best first.</source>
      <translation>Una tabella con una riga per ogni metodo, dal migliore.</translation>
    </message>
    <message>
      <source>Best method</source>
      <translation>Metodo migliore</translation>
    </message>
    <message>
      <source>Choose a grid with its true field, or stations or zones with their totals.</source>
      <translation>Scegli una griglia con il suo campo dei valori veri, oppure stazioni o zone con i loro totali.</translation>
    </message>
    <message>
      <source>Constrained Spatial Smoothing</source>
      <translation>Lisciamento spaziale vincolato</translation>
    </message>
    <message>
      <source>Turns totals for stations or zones into a smooth, fine map. It keeps every total exactly, is never negative, and does not smooth across coasts or rivers.</source>
      <translation>Trasforma i totali di stazioni o zone in una mappa fine e liscia. Conserva esattamente ogni totale, non è mai negativa e non liscia attraverso coste o fiumi.</translation>
    </message>
    <message>
      <source>Example: run Create Example Data. Choose its stations, the field “traffic” and its grid, and press Run. Then add the example land cover, or “residents” and “workplaces” as covariates, for a sharper map.</source>
      <translation>Esempio: esegui Crea dati di esempio. Scegli le sue stazioni, il campo “traffic” e la sua griglia, e premi Esegui. Poi aggiungi la copertura del suolo di esempio, o “residents” e “workplaces” come covariate, per una mappa più nitida.</translation>
    </message>
    <message>
      <source>The map is the smoothest surface that keeps every total and is never negative, found by ADMM on a finite-element mesh (Liu et al. 2019). Tension blends that paper's penalty with the pycnophylactic one of Tobler (1979). What the model leaves open was chosen by the marginal likelihood of the totals.</source>
      <translation>La mappa è la superficie più liscia che conserva ogni totale e non è mai negativa, trovata con ADMM su una maglia a elementi finiti (Liu et al. 2019). La tensione combina la penalità di quell'articolo con quella picnofilattica di Tobler (1979). Ciò che il modello lascia aperto è stato scelto con la verosimiglianza marginale dei totali.</translation>
    </message>
    <message>
      <source>Give the targets 90% intervals</source>
      <translation>Dai alle destinazioni intervalli al 90%</translation>
    </message>
    <message>
      <source>Adds fields that end in _low and _high to the targets.</source>
      <translation>Aggiunge alle destinazioni campi che terminano in _low e _high.</translation>
    </message>
    <message>
      <source>Model</source>
      <translation>Modello</translation>
    </message>
    <message>
      <source>Automatic chooses the scale, the tension and the covariate effects from the totals, and logs its choice. The others fix one ingredient.</source>
      <translation>Automatico sceglie dai totali la scala, la tensione e gli effetti delle covariate, e registra la scelta. Gli altri fissano un ingrediente.</translation>
    </message>
    <message>
      <source>Automatic</source>
      <translation>Automatico</translation>
    </message>
    <message>
      <source>Additive, as published</source>
      <translation>Additivo, come pubblicato</translation>
    </message>
    <message>
      <source>Pycnophylactic (Tobler)</source>
      <translation>Picnofilattico (Tobler)</translation>
    </message>
    <message>
      <source>Additive with tension</source>
      <translation>Additivo con tensione</translation>
    </message>
    <message>
      <source>Multiplicative (log scale)</source>
      <translation>Moltiplicativo (scala logaritmica)</translation>
    </message>
    <message>
      <source>Square-root scale</source>
      <translation>Scala della radice quadrata</translation>
    </message>
    <message>
      <source>Let the positions of stations inform the map</source>
      <translation>Usa la posizione delle stazioni come informazione</translation>
    </message>
    <message>
      <source>If stations crowd where the density is high, the automatic model puts a little more near each.</source>
      <translation>Se le stazioni si addensano dove la densità è alta, il modello automatico mette un po' di più vicino a ciascuna.</translation>
    </message>
    <message>
      <source>Solver</source>
      <translation>Risolutore</translation>
    </message>
    <message>
      <source>OSQP solves the same problem more slowly, as a check. It must be installed separately.</source>
      <translation>OSQP risolve lo stesso problema più lentamente, come verifica. Va installato a parte.</translation>
    </message>
    <message>
      <source>Tolerance</source>
      <translation>Tolleranza</translation>
    </message>
    <message>
      <source>The solver stops when less than this share of the whole amount still moves.</source>
      <translation>Il risolutore si ferma quando si sposta ancora meno di questa quota della quantità totale.</translation>
    </message>
    <message>
      <source>Most iterations</source>
      <translation>Numero massimo di iterazioni</translation>
    </message>
    <message>
      <source>Totals are exact and nothing is negative even if the solver stops early.</source>
      <translation>I totali sono esatti e nulla è negativo anche se il risolutore si ferma prima.</translation>
    </message>
    <message>
      <source>Converged</source>
      <translation>Convergenza raggiunta</translation>
    </message>
    <message>
      <source>Iterations</source>
      <translation>Iterazioni</translation>
    </message>
    <message>
      <source>Downscale a Raster</source>
      <translation>Disaggrega un raster</translation>
    </message>
    <message>
      <source>Turns a coarse raster of totals or means, such as gridded population, emissions or rainfall, into a finer one. Every coarse pixel keeps its value exactly.</source>
      <translation>Trasforma un raster grossolano di totali o medie, come popolazione, emissioni o pioggia, in uno più fine. Ogni pixel grossolano conserva esattamente il suo valore.</translation>
    </message>
    <message>
      <source>Example: with a factor of 10, people per 1 km pixel become people per 100 m pixel. Add buildings or land cover to put them where they live. For a density or for rainfall, say that the values are means.</source>
      <translation>Esempio: con un fattore 10, le persone per pixel di 1 km diventano persone per pixel di 100 m. Aggiungi edifici o copertura del suolo per collocarle dove vivono. Per una densità o per la pioggia, indica che i valori sono medie.</translation>
    </message>
    <message>
      <source>Coarse raster</source>
      <translation>Raster grossolano</translation>
    </message>
    <message>
      <source>In any CRS, degrees included. Each band is downscaled, and NoData stays NoData.</source>
      <translation>In qualsiasi SR, anche in gradi. Ogni banda viene disaggregata, e NoData resta NoData.</translation>
    </message>
    <message>
      <source>Fine pixels across each coarse one</source>
      <translation>Pixel fini per lato di ogni pixel grossolano</translation>
    </message>
    <message>
      <source>4 turns each pixel into 4 × 4.</source>
      <translation>4 trasforma ogni pixel in 4 × 4.</translation>
    </message>
    <message>
      <source>Fine raster</source>
      <translation>Raster fine</translation>
    </message>
    <message>
      <source>A GeoTIFF with the CRS, the extent and the bands of the coarse one.</source>
      <translation>Un GeoTIFF con il SR, l'estensione e le bande di quello grossolano.</translation>
    </message>
    <message>
      <source>Largest relative miss of a total</source>
      <translation>Massimo scarto relativo di un totale</translation>
    </message>
    <message>
      <source>Covariate effects, as JSON</source>
      <translation>Effetti delle covariate, in JSON</translation>
    </message>
    <message>
      <source>Zonal Statistics counts whole pixels by their centre, so on polygon zones it will seem to contradict the totals. The output “Zones with their check” has the exact sums.</source>
      <translation>Statistiche zonali conta pixel interi in base al loro centro, quindi sulle zone poligonali sembrerà contraddire i totali. Il risultato “Zone con la verifica” ha le somme esatte.</translation>
    </message>
    <message>
      <source>{what}: from {low:g} to {high:g}, by field.</source>
      <translation>{what}: da {low:g} a {high:g}, secondo il campo.</translation>
    </message>
    <message>
      <source>{what} for {field}: {figure:g}</source>
      <translation>{what} per {field}: {figure:g}</translation>
    </message>
    <message>
      <source>Create Example Data</source>
      <translation>Crea dati di esempio</translation>
    </message>
    <message>
      <source>Makes a synthetic city with a coast, a river and an island, so that you can try the tools with no download.</source>
      <translation>Crea una città sintetica con una costa, un fiume e un'isola, per provare gli strumenti senza scaricare nulla.</translation>
    </message>
    <message>
      <source>Example: run it, then give its stations, their field “traffic” and its grid to Constrained Spatial Smoothing. Compare the result with the true map.</source>
      <translation>Esempio: eseguilo, poi dai le sue stazioni, il loro campo “traffic” e la sua griglia a Lisciamento spaziale vincolato. Confronta il risultato con la mappa vera.</translation>
    </message>
    <message>
      <source>Number of districts</source>
      <translation>Numero di quartieri</translation>
    </message>
    <message>
      <source>Districts have the same traffic as the stations, and their residents.</source>
      <translation>I quartieri hanno lo stesso traffico delle stazioni, e i loro residenti.</translation>
    </message>
    <message>
      <source>Example stations</source>
      <translation>Stazioni di esempio</translation>
    </message>
    <message>
      <source>Points with the traffic of a day, and of each hour.</source>
      <translation>Punti con il traffico di un giorno e di ogni ora.</translation>
    </message>
    <message>
      <source>Example districts</source>
      <translation>Quartieri di esempio</translation>
    </message>
    <message>
      <source>Polygons with their traffic and residents.</source>
      <translation>Poligoni con il loro traffico e i loro residenti.</translation>
    </message>
    <message>
      <source>Example outline</source>
      <translation>Contorno di esempio</translation>
    </message>
    <message>
      <source>The land: two river banks and an island.</source>
      <translation>La terra: due sponde di un fiume e un'isola.</translation>
    </message>
    <message>
      <source>Example grid</source>
      <translation>Griglia di esempio</translation>
    </message>
    <message>
      <source>Cells of 100 m, with covariates and the true traffic.</source>
      <translation>Celle di 100 m, con le covariate e il traffico vero.</translation>
    </message>
    <message>
      <source>Example true map</source>
      <translation>Mappa vera di esempio</translation>
    </message>
    <message>
      <source>The traffic in each cell, which the estimators try to recover.</source>
      <translation>Il traffico in ogni cella, che gli stimatori cercano di ricostruire.</translation>
    </message>
    <message>
      <source>Example buildings</source>
      <translation>Edifici di esempio</translation>
    </message>
    <message>
      <source>Footprints with their kind and their floors. Some are not mapped.</source>
      <translation>Impronte con il loro tipo e i loro piani. Alcune non sono mappate.</translation>
    </message>
    <message>
      <source>Example roads</source>
      <translation>Strade di esempio</translation>
    </message>
    <message>
      <source>Streets and avenues.</source>
      <translation>Vie e viali.</translation>
    </message>
    <message>
      <source>Example land cover</source>
      <translation>Copertura del suolo di esempio</translation>
    </message>
    <message>
      <source>Six classes on pixels of 25 m, with mistakes.</source>
      <translation>Sei classi su pixel di 25 m, con errori.</translation>
    </message>
    <message>
      <source>Area-to-Point Kernel Regression</source>
      <translation>Regressione kernel da area a punto</translation>
    </message>
    <message>
      <source>Kriges totals from zones onto cells, at one time or along a stream of times. It measures straight distances, so it does not see rivers.</source>
      <translation>Porta i totali dalle zone alle celle con il kriging, in un istante o lungo un flusso di istanti. Misura distanze in linea retta, quindi non vede i fiumi.</translation>
    </message>
    <message>
      <source>Example: a table has one row for each station every ten minutes. Choose its time field to get one band for each time, even when stations miss a report. Save the state, and tomorrow's run resumes from it.</source>
      <translation>Esempio: una tabella ha una riga per ogni stazione ogni dieci minuti. Scegli il suo campo del tempo per avere una banda per ogni istante, anche se alcune stazioni saltano un invio. Salva lo stato, e l'esecuzione di domani riprenderà da lì.</translation>
    </message>
    <message>
      <source>The map is an area-to-point kernel regression (Pozdnoukhov and Kaiser 2011), which in one batch is area-to-point kriging. Unless the raw answer was asked for, it was then projected so that it keeps every total and is never negative.</source>
      <translation>La mappa è una regressione kernel da area a punto (Pozdnoukhov e Kaiser 2011), che in un solo blocco è il kriging da area a punto. Se non è stata chiesta la risposta grezza, è stata poi proiettata in modo da conservare ogni totale e non essere mai negativa.</translation>
    </message>
    <message>
      <source>Vicinity</source>
      <translation>Intorno</translation>
    </message>
    <message>
      <source>What a total is taken to cover.</source>
      <translation>Ciò che si ritiene coperto da un totale.</translation>
    </message>
    <message>
      <source>Hard: the zone itself</source>
      <translation>Rigido: la zona stessa</translation>
    </message>
    <message>
      <source>Soft: a Gaussian around it</source>
      <translation>Morbido: una gaussiana attorno a essa</translation>
    </message>
    <message>
      <source>Kernel</source>
      <translation>Kernel</translation>
    </message>
    <message>
      <source>Automatic is exponential for hard vicinities, and Gaussian for soft ones.</source>
      <translation>Automatico è esponenziale per gli intorni rigidi e gaussiano per quelli morbidi.</translation>
    </message>
    <message>
      <source>Exponential</source>
      <translation>Esponenziale</translation>
    </message>
    <message>
      <source>Gaussian</source>
      <translation>Gaussiano</translation>
    </message>
    <message>
      <source>Bandwidth, in units of the output CRS</source>
      <translation>Larghezza di banda, in unità del SR in uscita</translation>
    </message>
    <message>
      <source>How far the kernel reaches. Empty chooses it by cross-validation.</source>
      <translation>Fin dove arriva il kernel. Se vuota, è scelta per convalida incrociata.</translation>
    </message>
    <message>
      <source>Raw answer</source>
      <translation>Risposta grezza</translation>
    </message>
    <message>
      <source>Skips the last step that makes totals exact. Values can then be negative.</source>
      <translation>Salta l'ultimo passo, che rende esatti i totali. I valori possono allora essere negativi.</translation>
    </message>
    <message>
      <source>Shards</source>
      <translation>Frammenti</translation>
    </message>
    <message>
      <source>Without a time field: how many groups of neighbouring zones get a model of their own.</source>
      <translation>Senza un campo del tempo: quanti gruppi di zone vicine hanno un proprio modello.</translation>
    </message>
    <message>
      <source>Weight kept at each new time</source>
      <translation>Peso conservato a ogni nuovo istante</translation>
    </message>
    <message>
      <source>Small values follow a changing city closely; 1 fits the mean of the whole stream.</source>
      <translation>Valori piccoli seguono da vicino una città che cambia; 1 stima la media dell'intero flusso.</translation>
    </message>
    <message>
      <source>Most zones in the dictionary</source>
      <translation>Numero massimo di zone nel dizionario</translation>
    </message>
    <message>
      <source>A stream's cost per sample grows with the square of this number.</source>
      <translation>Il costo per campione di un flusso cresce con il quadrato di questo numero.</translation>
    </message>
    <message>
      <source>Resume from this state</source>
      <translation>Riprendi da questo stato</translation>
    </message>
    <message>
      <source>A state that an earlier run saved. It brings its own zones and kernel settings.</source>
      <translation>Uno stato salvato da un'esecuzione precedente. Porta con sé le zone e le impostazioni del kernel.</translation>
    </message>
    <message>
      <source>Standard error</source>
      <translation>Errore standard</translation>
    </message>
    <message>
      <source>The kriging standard error of each cell, without a time field.</source>
      <translation>L'errore standard di kriging di ogni cella, senza un campo del tempo.</translation>
    </message>
    <message>
      <source>State of the stream</source>
      <translation>Stato del flusso</translation>
    </message>
    <message>
      <source>Lets a later run resume. It may be the file that this run resumed from.</source>
      <translation>Permette di riprendere in seguito. Può essere il file da cui ha ripreso questa esecuzione.</translation>
    </message>
    <message>
      <source>Bandwidth of the first field</source>
      <translation>Larghezza di banda del primo campo</translation>
    </message>
    <message>
      <source>“{name}” cannot be used with a time field.</source>
      <translation>“{name}” non si può usare con un campo del tempo.</translation>
    </message>
    <message>
      <source>“{name}” needs a time field.</source>
      <translation>“{name}” richiede un campo del tempo.</translation>
    </message>
    <message>
      <source>Bandwidth</source>
      <translation>Ampiezza di banda</translation>
    </message>
    <message>
      <source>Patched Estimation</source>
      <translation>Stima a chiazze</translation>
    </message>
    <message>
      <source>Spreads each total evenly over its zone. Every total is kept, but the map steps at each boundary.</source>
      <translation>Distribuisce ogni totale in modo uniforme sulla sua zona. Ogni totale è conservato, ma la mappa ha un gradino a ogni confine.</translation>
    </message>
    <message>
      <source>Example: a district of 40 cells with 2,000 people gets 50 in each cell. With a buildings raster as weights, they go only where the buildings are.</source>
      <translation>Esempio: un quartiere di 40 celle con 2.000 persone ne riceve 50 per cella. Con un raster degli edifici come pesi, vanno solo dove ci sono edifici.</translation>
    </message>
    <message>
      <source>Each total was shared among the cells of its zone in proportion to their area, times any weights and covariate effects. This is the patched estimate of Liu et al. (2019).</source>
      <translation>Ogni totale è stato ripartito tra le celle della sua zona in proporzione alla loro area, per eventuali pesi ed effetti delle covariate. È la stima a chiazze di Liu et al. (2019).</translation>
    </message>
    <message>
      <source>Activity Patterns (Bagging Voronoi Treelets)</source>
      <translation>Schemi di attività (Bagging Voronoi Treelets)</translation>
    </message>
    <message>
      <source>time series,treelets,components,land use,rhythm</source>
      <translation>serie temporali,treelets,componenti,uso del suolo,ritmo</translation>
    </message>
    <message>
      <source>Finds the few time profiles that make up a series of maps, and maps how strong each one is: where the offices, the homes and the rush hours are.</source>
      <translation>Trova i pochi profili temporali che compongono una serie di mappe, e mappa quanto è forte ciascuno: dove sono gli uffici, le case e le ore di punta.</translation>
    </message>
    <message>
      <source>Example: smooth the example stations' fields h00 to h23, and choose that raster here. The first pattern shows the offices, busy in working hours, and the second the homes.</source>
      <translation>Esempio: liscia i campi da h00 a h23 delle stazioni di esempio e scegli qui quel raster. Il primo schema mostra gli uffici, attivi in orario di lavoro, e il secondo le case.</translation>
    </message>
    <message>
      <source>Raster with one band for each time</source>
      <translation>Raster con una banda per ogni istante</translation>
    </message>
    <message>
      <source>Such as the estimators write. Give this or a layer, not both.</source>
      <translation>Come quelli scritti dagli stimatori. Indica questo o un layer, non entrambi.</translation>
    </message>
    <message>
      <source>Or: layer of sites</source>
      <translation>Oppure: layer dei siti</translation>
    </message>
    <message>
      <source>Points, cells or a table with x and y columns, with one field for each time.</source>
      <translation>Punti, celle o una tabella con colonne x e y, con un campo per ogni istante.</translation>
    </message>
    <message>
      <source>Fields, in time order</source>
      <translation>Campi, in ordine di tempo</translation>
    </message>
    <message>
      <source>The time series of each site.</source>
      <translation>La serie temporale di ogni sito.</translation>
    </message>
    <message>
      <source>Number of patterns</source>
      <translation>Numero di schemi</translation>
    </message>
    <message>
      <source>The patterns with the greatest variance are kept.</source>
      <translation>Si tengono gli schemi con la varianza maggiore.</translation>
    </message>
    <message>
      <source>Scale each site by its own mean</source>
      <translation>Scala ogni sito per la propria media</translation>
    </message>
    <message>
      <source>The patterns are then rhythms, such as day against night. Otherwise the first is often just how busy each site is.</source>
      <translation>I pattern sono allora ritmi, come giorno contro notte. Altrimenti il primo è spesso solo quanto è attivo ogni sito.</translation>
    </message>
    <message>
      <source>Number of nuclei</source>
      <translation>Numero di nuclei</translation>
    </message>
    <message>
      <source>Fewer give smoother maps. Empty chooses the number with the least total average variance.</source>
      <translation>Meno nuclei danno mappe più lisce. Se vuoto, si sceglie il numero con la minima varianza media totale.</translation>
    </message>
    <message>
      <source>Replicates</source>
      <translation>Repliche</translation>
    </message>
    <message>
      <source>How many random Voronoi maps are averaged.</source>
      <translation>Quante mappe di Voronoi casuali vengono mediate.</translation>
    </message>
    <message>
      <source>Method</source>
      <translation>Metodo</translation>
    </message>
    <message>
      <source>Plain treelets ignore position, and serve as a baseline.</source>
      <translation>Le treelet semplici ignorano la posizione e fanno da riferimento.</translation>
    </message>
    <message>
      <source>Bagging Voronoi treelets</source>
      <translation>Treelet con bagging di Voronoi</translation>
    </message>
    <message>
      <source>Plain treelets</source>
      <translation>Treelet semplici</translation>
    </message>
    <message>
      <source>Smooth each series in time first</source>
      <translation>Prima liscia ogni serie nel tempo</translation>
    </message>
    <message>
      <source>Fits a periodic Fourier basis, leaving out missing and negative readings. Names that are dates give uneven times.</source>
      <translation>Adatta una base di Fourier periodica, escludendo le letture mancanti e negative. Nomi che sono date danno tempi irregolari.</translation>
    </message>
    <message>
      <source>Number of harmonics</source>
      <translation>Numero di armoniche</translation>
    </message>
    <message>
      <source>For smoothing in time. Empty chooses it from the mean power spectrum.</source>
      <translation>Per il lisciamento nel tempo. Se vuoto, è scelto dallo spettro di potenza medio.</translation>
    </message>
    <message>
      <source>Period</source>
      <translation>Periodo</translation>
    </message>
    <message>
      <source>For smoothing in time: in hours if the names are dates, and otherwise in steps. Empty means the whole series.</source>
      <translation>Per il lisciamento nel tempo: in ore se i nomi sono date, altrimenti in passi. Vuoto indica l'intera serie.</translation>
    </message>
    <message>
      <source>Sites with scores</source>
      <translation>Siti con i punteggi</translation>
    </message>
    <message>
      <source>Each site with score_1, score_2 and so on. A score of 0 is the average site.</source>
      <translation>Ogni sito con score_1, score_2 e così via. Un punteggio di 0 è il sito medio.</translation>
    </message>
    <message>
      <source>Time profiles</source>
      <translation>Profili temporali</translation>
    </message>
    <message>
      <source>A table with one row for each time, and basis_1, basis_2 and so on.</source>
      <translation>Una tabella con una riga per ogni istante, e basis_1, basis_2 e così via.</translation>
    </message>
    <message>
      <source>Score maps</source>
      <translation>Mappe dei punteggi</translation>
    </message>
    <message>
      <source>One band for each pattern.</source>
      <translation>Una banda per ogni schema.</translation>
    </message>
    <message>
      <source>Choose either a raster with one band for each time, or a layer and its fields.</source>
      <translation>Scegli un raster con una banda per ogni istante, oppure un layer e i suoi campi.</translation>
    </message>
    <message>
      <source>Each series was smoothed with {count} harmonic(s).</source>
      <translation>Ogni serie è stata lisciata con {count} armonica/e.</translation>
    </message>
    <message>
      <source>{count} nuclei gave the least total average variance.</source>
      <translation>{count} nuclei hanno dato la minima varianza media totale.</translation>
    </message>
    <message>
      <source>The share of the variance in each pattern: {shares}.</source>
      <translation>La quota della varianza in ogni pattern: {shares}.</translation>
    </message>
    <message>
      <source>Map a Rate</source>
      <translation>Mappa un tasso</translation>
    </message>
    <message>
      <source>rate,incidence,mortality,prevalence,empirical Bayes,disease mapping</source>
      <translation>tasso,incidenza,mortalità,prevalenza,Bayes empirico,mappe di malattia</translation>
    </message>
    <message>
      <source>Maps cases over population, such as deaths per 1,000 births. A rate from small numbers is mostly chance, so it is shrunk towards its neighbours' rates, and each zone gets a 90% interval.</source>
      <translation>Mappa i casi sulla popolazione, come i decessi per 1000 nascite. Un tasso da piccoli numeri è soprattutto caso, quindi viene avvicinato ai tassi vicini, e ogni zona riceve un intervallo al 90%.</translation>
    </message>
    <message>
      <source>Example: a county with no deaths in 400 births is not safer than its neighbours. It gets about their rate, with a wide interval. A city keeps nearly its own.</source>
      <translation>Esempio: una contea senza decessi su 400 nascite non è più sicura delle vicine. Riceve circa il loro tasso, con un intervallo ampio. Una città conserva quasi il proprio.</translation>
    </message>
    <message>
      <source>Zones</source>
      <translation>Zone</translation>
    </message>
    <message>
      <source>Polygons, or points with a study area.</source>
      <translation>Poligoni, o punti con un'area di studio.</translation>
    </message>
    <message>
      <source>Field with the cases</source>
      <translation>Campo con i casi</translation>
    </message>
    <message>
      <source>What is counted, such as deaths. NULL means unknown.</source>
      <translation>Ciò che si conta, come i decessi. NULL significa sconosciuto.</translation>
    </message>
    <message>
      <source>Field with the population</source>
      <translation>Campo con la popolazione</translation>
    </message>
    <message>
      <source>What the cases are out of, such as births, residents or person-years.</source>
      <translation>Su che cosa si contano i casi, come nascite, residenti o anni-persona.</translation>
    </message>
    <message>
      <source>Rate per</source>
      <translation>Tasso per</translation>
    </message>
    <message>
      <source>1,000 gives cases per 1,000, and 100 a percentage.</source>
      <translation>1000 dà i casi per 1000, e 100 una percentuale.</translation>
    </message>
    <message>
      <source>Shrink small numbers towards their neighbours</source>
      <translation>Avvicina i piccoli numeri ai loro vicini</translation>
    </message>
    <message>
      <source>Without it, each zone keeps its own rate.</source>
      <translation>Senza, ogni zona conserva il proprio tasso.</translation>
    </message>
    <message>
      <source>Zones with their rates</source>
      <translation>Zone con i loro tassi</translation>
    </message>
    <message>
      <source>Each zone with its rate (rate_est), the ends of its 90% interval (rate_low, rate_high), and its own cases over its population (rate_raw).</source>
      <translation>Ogni zona con il suo tasso (rate_est), gli estremi del suo intervallo al 90% (rate_low, rate_high) e i propri casi sulla propria popolazione (rate_raw).</translation>
    </message>
    <message>
      <source>Rate of all zones together</source>
      <translation>Tasso di tutte le zone insieme</translation>
    </message>
    <message>
      <source>“{name}” must be above 0.</source>
      <translation>“{name}” deve essere maggiore di 0.</translation>
    </message>
    <message>
      <source>The cases and the population must be different fields.</source>
      <translation>I casi e la popolazione devono essere campi diversi.</translation>
    </message>
    <message>
      <source>Spatial Spline Smoothing</source>
      <translation>Lisciamento con spline spaziali</translation>
    </message>
    <message>
      <source>Fits a smooth surface that respects coasts and holes. It does not keep each total; for that, use Constrained Spatial Smoothing.</source>
      <translation>Adatta una superficie liscia che rispetta coste e buchi. Non conserva ogni totale; per quello usa Lisciamento spaziale vincolato.</translation>
    </message>
    <message>
      <source>Example: with 200 water temperatures in a lake, choose the lake as the area and fit to “Measurements at the points”. The surface goes around headlands, not through them.</source>
      <translation>Esempio: con 200 temperature dell'acqua in un lago, scegli il lago come area e adatta a “Misure nei punti”. La superficie aggira i promontori, senza attraversarli.</translation>
    </message>
    <message>
      <source>The surface is a spatial spline regression (Sangalli, Ramsay and Ramsay 2013): a least-squares fit on a finite-element mesh, with a penalty λ on its squared Laplacian. It does not keep each total.</source>
      <translation>La superficie è una regressione con spline spaziali (Sangalli, Ramsay e Ramsay 2013): minimi quadrati su una maglia a elementi finiti, con una penalità λ sul quadrato del laplaciano. Non conserva ogni totale.</translation>
    </message>
    <message>
      <source>Fit to</source>
      <translation>Adatta a</translation>
    </message>
    <message>
      <source>The first two smooth the patched estimate of totals. The third treats the fields as readings at the points, which may be negative.</source>
      <translation>Le prime due lisciano la stima a chiazze dei totali. La terza tratta i campi come letture nei punti, che possono essere negative.</translation>
    </message>
    <message>
      <source>The patched estimate in every cell (SSR 2)</source>
      <translation>La stima a chiazze in ogni cella (SSR 2)</translation>
    </message>
    <message>
      <source>The patched estimate at the stations (SSR 1)</source>
      <translation>La stima a chiazze nelle stazioni (SSR 1)</translation>
    </message>
    <message>
      <source>Measurements at the points</source>
      <translation>Misure nei punti</translation>
    </message>
    <message>
      <source>Larger is smoother; lengths count in cells. Empty chooses it by generalised cross-validation for measurements, and otherwise by the size of the zones.</source>
      <translation>Più grande è più liscio; le lunghezze si contano in celle. Se vuoto, è scelto per convalida incrociata generalizzata per le misure, altrimenti dalla dimensione delle zone.</translation>
    </message>
    <message>
      <source>Finite elements</source>
      <translation>Elementi finiti</translation>
    </message>
    <message>
      <source>Quadratic elements give a surface with fewer facets.</source>
      <translation>Gli elementi quadratici danno una superficie con meno sfaccettature.</translation>
    </message>
    <message>
      <source>Linear</source>
      <translation>Lineari</translation>
    </message>
    <message>
      <source>Quadratic</source>
      <translation>Quadratici</translation>
    </message>
    <message>
      <source>Smoothing λ of the first field</source>
      <translation>Lisciamento λ del primo campo</translation>
    </message>
    <message>
      <source>Transfer Totals to Other Features</source>
      <translation>Trasferisci i totali ad altri elementi</translation>
    </message>
    <message>
      <source>Moves totals from one set of areas to another: districts to postcodes, precincts to blocks, or census areas to buildings or addresses.</source>
      <translation>Sposta i totali da un insieme di aree a un altro: dai distretti ai CAP, dalle sezioni agli isolati, o dalle aree di censimento agli edifici o agli indirizzi.</translation>
    </message>
    <message>
      <source>A polygon gets what lies inside it. With a weight, and for lines or points, each total goes wholly to the targets in its zone. What no target takes is stated.</source>
      <translation>Un poligono riceve ciò che contiene. Con un peso, e per linee o punti, ogni totale va per intero alle destinazioni nella sua zona. Ciò che nessuna destinazione riceve viene indicato.</translation>
    </message>
    <message>
      <source>Example: choose the example districts and their field “residents”, the example buildings as targets, and “floors” as their weight.</source>
      <translation>Esempio: scegli i distretti di esempio e il loro campo “residents”, gli edifici di esempio come destinazioni e “floors” come loro peso.</translation>
    </message>
    <message>
      <source>Features that get the totals</source>
      <translation>Elementi che ricevono i totali</translation>
    </message>
    <message>
      <source>Polygons, lines or points, in any CRS, or a table with x and y columns.</source>
      <translation>Poligoni, linee o punti, in qualsiasi SR, o una tabella con colonne x e y.</translation>
    </message>
    <message>
      <source>Field with each target's weight</source>
      <translation>Campo con il peso di ogni destinazione</translation>
    </message>
    <message>
      <source>Such as residents or floor area. A target in two zones counts in each by its part.</source>
      <translation>Come residenti o superficie dei piani. Una destinazione in due zone conta in ciascuna per la sua parte.</translation>
    </message>
    <message>
      <source>Within each zone</source>
      <translation>All'interno di ogni zona</translation>
    </message>
    <message>
      <source>Automatic shares in proportion among weights, lines and points, and smoothly among plain polygons. Smoothly, more goes to the side of a denser neighbour.</source>
      <translation>Automatico ripartisce in proporzione tra pesi, linee e punti, e in modo liscio tra poligoni senza peso. In modo liscio, va di più verso un vicino più denso.</translation>
    </message>
    <message>
      <source>Smoothly</source>
      <translation>In modo liscio</translation>
    </message>
    <message>
      <source>In proportion</source>
      <translation>In proporzione</translation>
    </message>
    <message>
      <source>Targets with their totals</source>
      <translation>Destinazioni con i loro totali</translation>
    </message>
    <message>
      <source>The targets as they are, with the estimate (_est) and the share of each that the zones cover (covered).</source>
      <translation>Le destinazioni così come sono, con la stima (_est) e la quota di ciascuna coperta dalle zone (covered).</translation>
    </message>
    <message>
      <source>Amount that no target takes</source>
      <translation>Quantità che nessuna destinazione riceve</translation>
    </message>
    <message>
      <source>Amount put into zones with no total</source>
      <translation>Quantità messa nelle zone senza totale</translation>
    </message>
    <message>
      <source>Layer “{layer}”: {count} target(s) lie in no zone with a value, and are NULL: {ids}.</source>
      <translation>Layer “{layer}”: {count} destinazione/i non si trovano in alcuna zona con un valore, e sono NULL: {ids}.</translation>
    </message>
    <message>
      <source>The Python package {name} cannot be loaded. Install the plugin from its zip, in a QGIS that has numpy, scipy and GDAL (OSGeo4W and Debian: python3-scipy).</source>
      <translation>Impossibile caricare il pacchetto Python {name}. Installa il plugin dal suo zip, in un QGIS che abbia numpy, scipy e GDAL (OSGeo4W e Debian: python3-scipy).</translation>
    </message>
    <message>
      <source>What may explain the density, such as residents or land use. Text fields are categories. Their effects are learnt from the totals.</source>
      <translation>Ciò che può spiegare la densità, come i residenti o l'uso del suolo. I campi di testo sono categorie. I loro effetti si apprendono dai totali.</translation>
    </message>
    <message>
      <source>Weights: buildings, addresses or roads</source>
      <translation>Pesi: edifici, indirizzi o strade</translation>
    </message>
    <message>
      <source>Points, lines or polygons, taken at their word: each total is shared by their count, length or area, and nothing is placed elsewhere. They multiply any raster of weights.</source>
      <translation>Punti, linee o poligoni, presi alla lettera: ogni totale è ripartito secondo il loro numero, lunghezza o area, e nulla è collocato altrove. Moltiplicano l'eventuale raster dei pesi.</translation>
    </message>
    <message>
      <source>Field with each feature's weight</source>
      <translation>Campo con il peso di ogni elemento</translation>
    </message>
    <message>
      <source>Such as floor area or residents. Each value is shared over its feature.</source>
      <translation>Come superficie dei piani o residenti. Ogni valore è ripartito sul suo elemento.</translation>
    </message>
    <message>
      <source>Weights or mask</source>
      <translation>Pesi o maschera</translation>
    </message>
    <message>
      <source>A raster that scales the density, such as built-up area. Nothing is placed where it is 0 or NoData.</source>
      <translation>Un raster che scala la densità, come la superficie edificata. Nulla viene posto dove è 0 o NoData.</translation>
    </message>
    <message>
      <source>Covariates: vector layers</source>
      <translation>Covariate: layer vettoriali</translation>
    </message>
    <message>
      <source>Each layer's count, length or area is one covariate, whose effect is learnt from the totals.</source>
      <translation>Il numero, la lunghezza o l'area di ogni layer è una covariata, il cui effetto è appreso dai totali.</translation>
    </message>
    <message>
      <source>Covariates: rasters</source>
      <translation>Covariate: raster</translation>
    </message>
    <message>
      <source>Rasters in any CRS and resolution. Each band is averaged onto the cells as one covariate.</source>
      <translation>Raster in qualsiasi SR e risoluzione. Ogni banda è mediata sulle celle come una covariata.</translation>
    </message>
    <message>
      <source>Land cover: raster of classes</source>
      <translation>Copertura del suolo: raster di classi</translation>
    </message>
    <message>
      <source>Class codes, in any CRS and resolution. Each class's density is learnt from the totals.</source>
      <translation>Codici di classe, in qualsiasi SR e risoluzione. La densità di ogni classe è appresa dai totali.</translation>
    </message>
    <message>
      <source>Classes: vector layer</source>
      <translation>Classi: layer vettoriale</translation>
    </message>
    <message>
      <source>Land use, roads or buildings, with a field that gives each feature's class.</source>
      <translation>Uso del suolo, strade o edifici, con un campo che dà la classe di ogni elemento.</translation>
    </message>
    <message>
      <source>Field with each feature's class</source>
      <translation>Campo con la classe di ogni elemento</translation>
    </message>
    <message>
      <source>Codes or names.</source>
      <translation>Codici o nomi.</translation>
    </message>
    <message>
      <source>From class</source>
      <translation>Dalla classe</translation>
    </message>
    <message>
      <source>To class</source>
      <translation>Alla classe</translation>
    </message>
    <message>
      <source>Weight</source>
      <translation>Peso</translation>
    </message>
    <message>
      <source>Known weights of classes</source>
      <translation>Pesi noti delle classi</translation>
    </message>
    <message>
      <source>Each row gives a range of codes, or a name, and its weight. 0 excludes those classes, and other weights fix the ratios among those listed. The rest are learnt.</source>
      <translation>Ogni riga dà un intervallo di codici, o un nome, e il suo peso. 0 esclude quelle classi, e gli altri pesi fissano i rapporti tra quelle elencate. Le altre sono apprese.</translation>
    </message>
    <message>
      <source>Classes with their density</source>
      <translation>Classi con la loro densità</translation>
    </message>
    <message>
      <source>A table of each class with its name, its extent, its amount and its density.</source>
      <translation>Una tabella di ogni classe con nome, estensione, quantità e densità.</translation>
    </message>
    <message>
      <source>“{name}” needs a raster or a layer of classes.</source>
      <translation>“{name}” richiede un raster o un layer di classi.</translation>
    </message>
    <message>
      <source>Layer “{layer}” has no field {missing}. Its fields are: {names}. If these look wrong, or the dialog offers others, add the file with Add Delimited Text Layer and set its delimiter, encoding and header there.</source>
      <translation>Il layer “{layer}” non ha il campo {missing}. I suoi campi sono: {names}. Se sembrano errati, o la finestra ne offre altri, aggiungi il file con Aggiungi layer testo delimitato e imposta lì delimitatore, codifica e intestazione.</translation>
    </message>
    <message>
      <source>Layer “{layer}” holds lines, but points or polygons are needed.</source>
      <translation>Il layer “{layer}” contiene linee, ma servono punti o poligoni.</translation>
    </message>
    <message>
      <source>“{name}” needs “{other}”.</source>
      <translation>“{name}” richiede “{other}”.</translation>
    </message>
    <message>
      <source>Stations need a study area or a grid, to say where their catchments end.</source>
      <translation>Le stazioni richiedono un'area di studio o una griglia, che dica dove finiscono i loro bacini.</translation>
    </message>
    <message>
      <source>“{name}” gives class {code} more than one weight. Both ends of each row are included.</source>
      <translation>“{name}” dà alla classe {code} più di un peso. Entrambi gli estremi di ogni riga sono inclusi.</translation>
    </message>
    <message>
      <source>“{name}” lists classes that are not in the area: {rows}.</source>
      <translation>“{name}” elenca classi che non sono nell'area: {rows}.</translation>
    </message>
    <message>
      <source>Each row of “{name}” needs a first class, a last class that is no lower, and a weight of 0 or more. This one is: {row}.</source>
      <translation>Ogni riga di “{name}” richiede una prima classe, un'ultima che non sia minore e un peso di 0 o più. Questa è: {row}.</translation>
    </message>
    <message>
      <source>Tile size, in cells</source>
      <translation>Dimensione dei tasselli, in celle</translation>
    </message>
    <message>
      <source>Solves the map in tiles about this many cells wide. Leave it empty: tiling starts by itself for a very large map.</source>
      <translation>Risolve la mappa in tasselli larghi circa questo numero di celle. Lascia vuoto: per una mappa molto grande i tasselli partono da soli.</translation>
    </message>
    <message>
      <source>Dask scheduler</source>
      <translation>Scheduler Dask</translation>
    </message>
    <message>
      <source>The address of a Dask scheduler that you trust, such as tcp://host:8786. Empty means this machine.</source>
      <translation>L'indirizzo di uno scheduler Dask di cui ti fidi, come tcp://host:8786. Vuoto indica questo computer.</translation>
    </message>
    <message>
      <source>Random seed</source>
      <translation>Seme casuale</translation>
    </message>
    <message>
      <source>The same seed gives the same result.</source>
      <translation>Lo stesso seme dà lo stesso risultato.</translation>
    </message>
    <message>
      <source>Study area or grid (needed for stations)</source>
      <translation>Area di studio o griglia (necessaria per le stazioni)</translation>
    </message>
    <message>
      <source>Study area</source>
      <translation>Area di studio</translation>
    </message>
    <message>
      <source>Polygons: an outline, or a ready grid of squares or hexagons. Holes and gaps, such as rivers, are barriers.</source>
      <translation>Poligoni: un contorno, o una griglia pronta di quadrati o esagoni. Buchi e vuoti, come i fiumi, sono barriere.</translation>
    </message>
    <message>
      <source>Amount per cell</source>
      <translation>Quantità per cella</translation>
    </message>
    <message>
      <source>Per km²</source>
      <translation>Per km²</translation>
    </message>
    <message>
      <source>Per hectare</source>
      <translation>Per ettaro</translation>
    </message>
    <message>
      <source>Per km² of land</source>
      <translation>Per km² di terra</translation>
    </message>
    <message>
      <source>Per hectare of land</source>
      <translation>Per ettaro di terra</translation>
    </message>
    <message>
      <source>The side of a new cell, usually in metres. Leave it empty for a round size that suits the zones, or to use a grid's own cells.</source>
      <translation>Il lato di una nuova cella, di solito in metri. Lascia vuoto per una misura tonda adatta alle zone, o per usare le celle di una griglia.</translation>
    </message>
    <message>
      <source>The cell size must be above 0. Leave it empty to have one chosen.</source>
      <translation>La dimensione della cella deve essere maggiore di 0. Lasciala vuota perché venga scelta.</translation>
    </message>
    <message>
      <source>Output CRS</source>
      <translation>SR in uscita</translation>
    </message>
    <message>
      <source>Empty means that of the area or the zones if it is projected, and otherwise a local equal-area CRS in metres.</source>
      <translation>Vuoto indica quello dell'area o delle zone, se è proiettato; altrimenti un SR locale equivalente in metri.</translation>
    </message>
    <message>
      <source>Match the grid of this raster</source>
      <translation>Usa la griglia di questo raster</translation>
    </message>
    <message>
      <source>The output raster takes its CRS, pixels and extent.</source>
      <translation>Il raster in uscita ne prende SR, pixel ed estensione.</translation>
    </message>
    <message>
      <source>Cells</source>
      <translation>Celle</translation>
    </message>
    <message>
      <source>Detect uses the features of the area if they form a grid and no cell size is given, and otherwise makes a new grid.</source>
      <translation>Rileva usa gli elementi dell'area se formano una griglia e non è data una dimensione di cella; altrimenti crea una nuova griglia.</translation>
    </message>
    <message>
      <source>Detect</source>
      <translation>Rileva</translation>
    </message>
    <message>
      <source>The features of the area</source>
      <translation>Gli elementi dell'area</translation>
    </message>
    <message>
      <source>A new square grid</source>
      <translation>Una nuova griglia quadrata</translation>
    </message>
    <message>
      <source>Units of the raster</source>
      <translation>Unità del raster</translation>
    </message>
    <message>
      <source>A density is the amount over the true area of the whole pixel, or over only its land, so that the map does not fade along coasts. Vector outputs always hold amounts.</source>
      <translation>Una densità è la quantità sull'area vera dell'intero pixel, o solo sulla sua terra, così che la mappa non sbiadisca lungo le coste. I risultati vettoriali contengono sempre quantità.</translation>
    </message>
    <message>
      <source>Target polygons</source>
      <translation>Poligoni di destinazione</translation>
    </message>
    <message>
      <source>Other polygons on which to total the map, such as postcodes. They may overlap. Unless you name a file for the result, it is a temporary layer.</source>
      <translation>Altri poligoni su cui sommare la mappa, come i CAP. Possono sovrapporsi. Se non indichi un file per il risultato, sarà un layer temporaneo.</translation>
    </message>
    <message>
      <source>The targets with their totals go to a temporary file, which QGIS deletes as it exits. To keep them, give {key} a file.</source>
      <translation>Le destinazioni con i loro totali vanno in un file temporaneo, che QGIS elimina all'uscita. Per conservarle, assegna un file a {key}.</translation>
    </message>
    <message>
      <source>Fine map</source>
      <translation>Mappa fine</translation>
    </message>
    <message>
      <source>A GeoTIFF with one named band for each field, and NoData outside the area.</source>
      <translation>Un GeoTIFF con una banda con nome per ogni campo, e NoData fuori dall'area.</translation>
    </message>
    <message>
      <source>Cells as polygons</source>
      <translation>Celle come poligoni</translation>
    </message>
    <message>
      <source>One polygon for each cell, with the amounts in fields that end in _est. A grid keeps its attributes.</source>
      <translation>Un poligono per ogni cella, con le quantità nei campi che terminano in _est. Una griglia conserva i suoi attributi.</translation>
    </message>
    <message>
      <source>Zones with their check</source>
      <translation>Zone con la verifica</translation>
    </message>
    <message>
      <source>Each zone or catchment, with what the map holds there (_est) and its difference from the total (_diff).</source>
      <translation>Ogni zona o bacino, con ciò che la mappa vi contiene (_est) e la differenza dal totale (_diff).</translation>
    </message>
    <message>
      <source>The target polygons, with the estimate (_est) and the share of each that the map covers (covered). Targets that are given always get this layer.</source>
      <translation>I poligoni di destinazione, con la stima (_est) e la quota di ciascuno coperta dalla mappa (covered). Se sono date delle destinazioni, questo layer è sempre creato.</translation>
    </message>
    <message>
      <source>Relative uncertainty</source>
      <translation>Incertezza relativa</translation>
    </message>
    <message>
      <source>Half the width of each cell's 90% interval, over its estimate: 0.5 is ± 50%.</source>
      <translation>Metà dell'ampiezza dell'intervallo al 90% di ogni cella, sulla sua stima: 0,5 è ± 50%.</translation>
    </message>
    <message>
      <source>Lower end of the 90% interval</source>
      <translation>Estremo inferiore dell'intervallo al 90%</translation>
    </message>
    <message>
      <source>About nine cells in ten have their true value between the two ends.</source>
      <translation>Circa nove celle su dieci hanno il valore vero tra i due estremi.</translation>
    </message>
    <message>
      <source>Upper end of the 90% interval</source>
      <translation>Estremo superiore dell'intervallo al 90%</translation>
    </message>
    <message>
      <source>Report</source>
      <translation>Rapporto</translation>
    </message>
    <message>
      <source>One HTML file that opens offline, with maps, figures, warnings and the method.</source>
      <translation>Un solo file HTML che si apre senza rete, con mappe, cifre, avvisi e il metodo.</translation>
    </message>
    <message>
      <source>Amount that found no cell</source>
      <translation>Quantità che non ha trovato una cella</translation>
    </message>
    <message>
      <source>Time field</source>
      <translation>Campo del tempo</translation>
    </message>
    <message>
      <source>With it, the layer has one feature for each zone and time, and the raster has one band for each time.</source>
      <translation>Con esso, il layer ha un elemento per ogni zona e istante, e il raster ha una banda per ogni istante.</translation>
    </message>
    <message>
      <source>Maximum of the rates</source>
      <translation>Massimo dei tassi</translation>
    </message>
    <message>
      <source>No cell passes it, and each zone still keeps its mean. For percentages it is 100.</source>
      <translation>Nessuna cella lo supera, e ogni zona conserva comunque la sua media. Per le percentuali è 100.</translation>
    </message>
    <message>
      <source>Field of which the others are parts</source>
      <translation>Campo di cui gli altri sono parti</translation>
    </message>
    <message>
      <source>For age groups, or votes by party. In every cell the parts add up to this total, less any remainder that the zone has. It gets a band after theirs.</source>
      <translation>Per classi d'età o voti per partito. In ogni cella le parti sommano a questo totale, meno l'eventuale resto della zona. Riceve una banda dopo le loro.</translation>
    </message>
    <message>
      <source>Whole numbers</source>
      <translation>Numeri interi</translation>
    </message>
    <message>
      <source>Rounds each cell and each target up or down, so that every total is still exact. The random seed decides which way.</source>
      <translation>Arrotonda ogni cella e ogni destinazione per eccesso o per difetto, così che ogni totale resti esatto. Il seme casuale decide il verso.</translation>
    </message>
    <message>
      <source>The layer with the totals: points, each serving the cells nearest to it, or polygons. A table with x and y columns is read as points.</source>
      <translation>Il layer con i totali: punti, ognuno dei quali serve le celle più vicine, o poligoni. Una tabella con colonne x e y è letta come punti.</translation>
    </message>
    <message>
      <source>Fields with the totals</source>
      <translation>Campi con i totali</translation>
    </message>
    <message>
      <source>Each field gives one raster band. NULL means unknown, and 0 means nothing there.</source>
      <translation>Ogni campo dà una banda del raster. NULL significa ignoto, e 0 significa che lì non c'è nulla.</translation>
    </message>
    <message>
      <source>The values are</source>
      <translation>I valori sono</translation>
    </message>
    <message>
      <source>Totals add up over a zone. Rates and means, such as income, do not: each zone keeps its mean instead. Signed totals, such as net migration, may be negative.</source>
      <translation>I totali si sommano su una zona. Tassi e medie, come il reddito, no: ogni zona conserva invece la sua media. I totali con segno, come il saldo migratorio, possono essere negativi.</translation>
    </message>
    <message>
      <source>Totals (counts, volumes)</source>
      <translation>Totali (conteggi, volumi)</translation>
    </message>
    <message>
      <source>Rates or means</source>
      <translation>Tassi o medie</translation>
    </message>
    <message>
      <source>Signed totals (balances)</source>
      <translation>Totali con segno (saldi)</translation>
    </message>
    <message>
      <source>Denominator of the rates</source>
      <translation>Denominatore dei tassi</translation>
    </message>
    <message>
      <source>What each rate is a rate of, such as the labour force. Each zone's mean is weighted by it.</source>
      <translation>Ciò a cui si riferisce ogni tasso, come la forza lavoro. La media di ogni zona è ponderata con esso.</translation>
    </message>
    <message>
      <source>A denominator goes with rates and means, not with totals.</source>
      <translation>Un denominatore va con tassi e medie, non con i totali.</translation>
    </message>
    <message>
      <source>How overlapping zones are read</source>
      <translation>Come si leggono le zone sovrapposte</translation>
    </message>
    <message>
      <source>Detect adds the totals of zones that overlap by accident. For nested zones or two sets of boundaries, it takes each total to count all that lies inside its zone. For buffers and service areas, choose the reading yourself.</source>
      <translation>Rileva somma i totali delle zone che si sovrappongono per errore. Con zone annidate o due serie di confini, intende che ogni totale conta tutto ciò che sta nella sua zona. Con buffer e aree di servizio, scegli tu la lettura.</translation>
    </message>
    <message>
      <source>Each total counts all that lies inside its zone</source>
      <translation>Ogni totale conta tutto ciò che sta nella sua zona</translation>
    </message>
    <message>
      <source>The totals are separate amounts, which add</source>
      <translation>I totali sono quantità separate, che si sommano</translation>
    </message>
    <message>
      <source>Antenna bearing field</source>
      <translation>Campo dell'azimut delle antenne</translation>
    </message>
    <message>
      <source>Degrees clockwise from north. Antennas on one mast get a sector each.</source>
      <translation>Gradi in senso orario dal nord. Le antenne di uno stesso palo ricevono un settore ciascuna.</translation>
    </message>
    <message>
      <source>Greatest range of a station, in units of the output CRS</source>
      <translation>Portata massima di una stazione, in unità del SR in uscita</translation>
    </message>
    <message>
      <source>Cells beyond every station's range are NoData.</source>
      <translation>Le celle oltre la portata di tutte le stazioni sono NoData.</translation>
    </message>
    <message>
      <source>Field with each station's range</source>
      <translation>Campo con la portata di ogni stazione</translation>
    </message>
    <message>
      <source>A range for each station. Where it is NULL, the greatest range applies.</source>
      <translation>Una portata per ogni stazione. Dove è NULL vale la portata massima.</translation>
    </message>
    <message>
      <source>“{name}” applies to stations, not to polygon zones.</source>
      <translation>“{name}” vale per le stazioni, non per le zone poligonali.</translation>
    </message>
    <message>
      <source>X field of a table</source>
      <translation>Campo X di una tabella</translation>
    </message>
    <message>
      <source>For stations in a table with no geometry. Columns named x and y, or lon and lat, are found without it.</source>
      <translation>Per stazioni in una tabella senza geometria. Le colonne chiamate x e y, o lon e lat, sono trovate da sole.</translation>
    </message>
    <message>
      <source>Y field of a table</source>
      <translation>Campo Y di una tabella</translation>
    </message>
    <message>
      <source>Raster “{layer}” does not reach {count} cell(s), which get a weight of 0.</source>
      <translation>Il raster “{layer}” non raggiunge {count} cella/e, che ricevono peso 0.</translation>
    </message>
    <message>
      <source>Covariate {field} is text, and is used as categories.</source>
      <translation>La covariata {field} è testo, ed è usata come categorie.</translation>
    </message>
    <message>
      <source>No feature of “{layer}” lies in the area. Check its extent and its CRS.</source>
      <translation>Nessun elemento di “{layer}” si trova nell'area. Controlla la sua estensione e il suo SR.</translation>
    </message>
    <message>
      <source>Layer “{layer}”: {count} feature(s) have no geometry, length or area, and count for nothing: {ids}.</source>
      <translation>Layer “{layer}”: {count} elemento/i non hanno geometria, lunghezza o area, e non contano: {ids}.</translation>
    </message>
    <message>
      <source>Layer “{layer}”: {count} feature(s) lie beyond the area's extent. What lies outside the area does not count.</source>
      <translation>Layer “{layer}”: {count} elemento/i sono oltre l'estensione dell'area. Ciò che è fuori dall'area non conta.</translation>
    </message>
    <message>
      <source>Raster “{layer}” looks like class codes, such as land cover, but is read as amounts: 40 counts forty times as much as 1. If they are codes, give it as “{name}” (CLASS_RASTER) instead.</source>
      <translation>Il raster “{layer}” sembra contenere codici di classe, come la copertura del suolo, ma è letto come quantità: 40 conta quaranta volte 1. Se sono codici, forniscilo come “{name}” (CLASS_RASTER).</translation>
    </message>
    <message>
      <source>Cell size: {size:g}, chosen to suit the zones.</source>
      <translation>Dimensione della cella: {size:g}, scelta in base alle zone.</translation>
    </message>
    <message>
      <source>A cell size of {size:g} is too large: the whole area is no more than one cell. A cell size of {finer:g} would suit it.</source>
      <translation>Una cella di {size:g} è troppo grande: l'intera area non supera una cella. Una cella di {finer:g} sarebbe adatta.</translation>
    </message>
    <message>
      <source>classes with fixed weights</source>
      <translation>classi con pesi fissi</translation>
    </message>
    <message>
      <source>“{layer}” has more than {limit} classes, which is the limit. Merge some, or if they are amounts, give the layer as weights or as a covariate.</source>
      <translation>“{layer}” ha più di {limit} classi, che è il limite. Uniscine alcune o, se sono quantità, fornisci il layer come pesi o come covariata.</translation>
    </message>
    <message>
      <source>Raster “{layer}” holds fractions, so they are not class codes. Give it as weights or as a covariate.</source>
      <translation>Il raster “{layer}” contiene decimali, quindi non sono codici di classe. Forniscilo come pesi o come covariata.</translation>
    </message>
    <message>
      <source>Raster “{layer}” has no data.</source>
      <translation>Il raster “{layer}” non ha dati.</translation>
    </message>
    <message>
      <source>A factor of {factor} gives {cells:.3g} pixels, and the limit is {limit:.3g}. A factor of {most} would fit.</source>
      <translation>Un fattore {factor} dà {cells:.3g} pixel, e il limite è {limit:.3g}. Un fattore {most} andrebbe bene.</translation>
    </message>
    <message>
      <source>(row {row}, column {column})</source>
      <translation>(riga {row}, colonna {column})</translation>
    </message>
    <message>
      <source>QGIS has lost its definition of the CRS {crs}, which can happen after another tool has run in the background. Restart QGIS, and run this again.</source>
      <translation>QGIS ha perso la definizione del SR {crs}, cosa che può accadere dopo l'esecuzione di un altro strumento in background. Riavvia QGIS ed esegui di nuovo.</translation>
    </message>
    <message>
      <source>QGIS has no transformation from {source} to {destination}.</source>
      <translation>QGIS non ha alcuna trasformazione da {source} a {destination}.</translation>
    </message>
    <message>
      <source>The layers have no CRS, so their coordinates are taken as planar, in metres where a unit is needed.</source>
      <translation>I layer non hanno un SR, quindi le loro coordinate sono considerate piane, in metri dove serve un'unità.</translation>
    </message>
    <message>
      <source>The layers are in degrees, so the output has a local equal-area CRS in metres: {crs}</source>
      <translation>I layer sono in gradi, quindi il risultato ha un SR locale equivalente in metri: {crs}</translation>
    </message>
    <message>
      <source>Cell sizes are in degrees here, as the output CRS is. For metres, leave “Output CRS” empty.</source>
      <translation>Qui le dimensioni delle celle sono in gradi, come il SR in uscita. Per i metri, lascia vuoto “SR in uscita”.</translation>
    </message>
    <message>
      <source>Cell sizes are in the layers' own units, since they have no CRS.</source>
      <translation>Le dimensioni delle celle sono nelle unità dei layer, perché non hanno un SR.</translation>
    </message>
    <message>
      <source>metres</source>
      <translation>metri</translation>
    </message>
    <message>
      <source>Cell sizes are in {units} here, as the output CRS is. For cells in degrees, set “Output CRS” to EPSG:4326.</source>
      <translation>Qui le dimensioni delle celle sono in {units}, come il SR in uscita. Per celle in gradi, imposta “SR in uscita” a EPSG:4326.</translation>
    </message>
    <message>
      <source>Layer “{layer}” has no CRS. It lines up with the other layers, so it is taken to have theirs.</source>
      <translation>Il layer “{layer}” non ha un SR. Combacia con gli altri layer, quindi gli si attribuisce il loro.</translation>
    </message>
    <message>
      <source>Layer “{layer}” cannot be lined up with the others, because one of them has no CRS. Set it in the layer's properties.</source>
      <translation>Il layer “{layer}” non si può allineare agli altri, perché uno di essi non ha un SR. Impostalo nelle proprietà del layer.</translation>
    </message>
    <message>
      <source>Layer “{layer}”, field “{field}”: weights cannot be negative or infinite, as at {ids}. Use 0 or NULL where nothing belongs.</source>
      <translation>Layer “{layer}”, campo “{field}”: i pesi non possono essere negativi o infiniti, come in {ids}. Usa 0 o NULL dove non va nulla.</translation>
    </message>
    <message>
      <source>Layer “{layer}” has no value in “{field}”.</source>
      <translation>Il layer “{layer}” non ha alcun valore in “{field}”.</translation>
    </message>
    <message>
      <source>Layer “{layer}”, field “{field}”, feature(s) {ids}</source>
      <translation>Layer “{layer}”, campo “{field}”, elemento/i {ids}</translation>
    </message>
    <message>
      <source>Layer “{layer}”: {count} feature(s) have no value in “{field}”, and count for nothing: {ids}.</source>
      <translation>Layer “{layer}”: {count} elemento/i non hanno valore in “{field}”, e non contano: {ids}.</translation>
    </message>
    <message>
      <source>Layer “{layer}” changed during the run. Run it again.</source>
      <translation>Il layer “{layer}” è cambiato durante l'esecuzione. Esegui di nuovo.</translation>
    </message>
    <message>
      <source>Layer “{layer}”: {count} invalid or curved polygon(s) were repaired: {ids}.</source>
      <translation>Layer “{layer}”: riparati {count} poligono/i non validi o curvi: {ids}.</translation>
    </message>
    <message>
      <source>Layer “{layer}”: {count} polygon(s) have an edge that jumps across 180°, which is taken the short way: {ids}. If it is meant to go round the globe, densify it.</source>
      <translation>Layer “{layer}”: {count} poligono/i hanno un lato che salta i 180°, ed è preso per la via breve: {ids}. Se deve fare il giro del globo, infittiscilo.</translation>
    </message>
    <message>
      <source>Layer “{layer}” lies far from the area. The likely cause is a wrong CRS, or swapped x and y.</source>
      <translation>Il layer “{layer}” è lontano dall'area. La causa probabile è un SR errato, oppure x e y scambiate.</translation>
    </message>
    <message>
      <source>Layer “{layer}” has no polygon with an area.</source>
      <translation>Il layer “{layer}” non ha poligoni con un'area.</translation>
    </message>
    <message>
      <source>Layer “{layer}”: feature {ids} lies where the CRS {crs} cannot show it. Choose another output CRS, or check that of the layer.</source>
      <translation>Layer “{layer}”: l'elemento {ids} si trova dove il SR {crs} non può mostrarlo. Scegli un altro SR in uscita, o controlla quello del layer.</translation>
    </message>
    <message>
      <source>There must be a layer of targets.</source>
      <translation>Serve un layer di destinazioni.</translation>
    </message>
    <message>
      <source>The tile size is ignored: this job cannot be solved in tiles.</source>
      <translation>La dimensione dei tasselli è ignorata: questo lavoro non si può risolvere a tasselli.</translation>
    </message>
    <message>
      <source>There must be at least one field of totals.</source>
      <translation>Serve almeno un campo di totali.</translation>
    </message>
    <message>
      <source>{count} feature(s) have neither a geometry nor a value, and were left out: {zones}.</source>
      <translation>{count} elemento/i non hanno né geometria né valore e sono stati esclusi: {zones}.</translation>
    </message>
    <message>
      <source>The coordinates of “{layer}” do not fit its CRS. The likely cause is a wrong CRS, or swapped x and y.</source>
      <translation>Le coordinate di “{layer}” non si accordano con il suo SR. La causa probabile è un SR sbagliato, o x e y scambiate.</translation>
    </message>
    <message>
      <source>The layer for “{name}” cannot be opened: {value}</source>
      <translation>Impossibile aprire il layer per “{name}”: {value}</translation>
    </message>
    <message>
      <source>The area lies where the output CRS cannot show it.</source>
      <translation>L'area si trova dove il SR in uscita non può mostrarla.</translation>
    </message>
    <message>
      <source>The area crosses 180°, so the raster's longitudes run on past it.</source>
      <translation>L'area attraversa i 180°, quindi le longitudini del raster proseguono oltre.</translation>
    </message>
    <message>
      <source>Raster “{layer}” does not reach the area. The output has its pixels, but not its extent.</source>
      <translation>Il raster “{layer}” non raggiunge l'area. Il risultato ha i suoi pixel, ma non la sua estensione.</translation>
    </message>
    <message>
      <source>Raster “{layer}” is much larger than the area, so the output is a window of its grid.</source>
      <translation>Il raster “{layer}” è molto più grande dell'area, quindi il risultato è una finestra della sua griglia.</translation>
    </message>
    <message>
      <source>The amounts are whole, but the raster shows them divided by the area of each cell. For whole numbers in it, set its units to the amount per cell.</source>
      <translation>Le quantità sono intere, ma il raster le mostra divise per l'area di ogni cella. Per avervi numeri interi, imposta le sue unità su quantità per cella.</translation>
    </message>
    <message>
      <source>Raster “{layer}” is not a file that GDAL reads. Export it as a GeoTIFF first.</source>
      <translation>Il raster “{layer}” non è un file leggibile da GDAL. Esportalo prima come GeoTIFF.</translation>
    </message>
    <message>
      <source>Raster “{layer}” has negative weights. Use 0 or NoData where nothing belongs.</source>
      <translation>Il raster “{layer}” ha pesi negativi. Usa 0 o NoData dove non va posto nulla.</translation>
    </message>
    <message>
      <source>Raster “{layer}” has no data in the area. Check its extent and its CRS.</source>
      <translation>Il raster “{layer}” non ha dati nell'area. Controlla la sua estensione e il suo SR.</translation>
    </message>
    <message>
      <source>Features with the same geometry contradict each other: {zones}. {advice} If they are separate amounts, which add, set how overlapping zones are read.</source>
      <translation>Elementi con la stessa geometria si contraddicono: {zones}. {advice} Se sono quantità separate, che si sommano, imposta come leggere le zone sovrapposte.</translation>
    </message>
    <message>
      <source>{count} features repeat a geometry, and go into one map together: {zones}. {advice}</source>
      <translation>{count} elementi ripetono una geometria, e finiscono insieme in un'unica mappa: {zones}. {advice}</translation>
    </message>
    <message>
      <source>If there is one row for each zone and time, choose the time field (TIME).</source>
      <translation>Se c'è una riga per ogni zona e istante, scegli il campo del tempo (TIME).</translation>
    </message>
    <message>
      <source>If there is one row for each zone and time, choose “{field}” as the time field (TIME).</source>
      <translation>Se c'è una riga per ogni zona e istante, scegli “{field}” come campo del tempo (TIME).</translation>
    </message>
    <message>
      <source>“{layer}” cannot be read: {reason}</source>
      <translation>Impossibile leggere “{layer}”: {reason}</translation>
    </message>
    <message>
      <source>QGIS has misread the rows or columns of “{layer}”, so its filter, selection, joins, added fields and unsaved edits cannot be used. Do without them, or save the file as CSV in UTF-8 with the names in its first row.</source>
      <translation>QGIS ha letto male le righe o le colonne di “{layer}”, quindi filtro, selezione, join, campi aggiunti e modifiche non salvate non sono utilizzabili. Fanne a meno, o salva il file come CSV in UTF-8 con i nomi nella prima riga.</translation>
    </message>
    <message>
      <source>In “{layer}”, “{field}” could mean two columns: QGIS took it from a row above the names. Remove that row.</source>
      <translation>In “{layer}”, “{field}” può indicare due colonne: QGIS lo ha preso da una riga sopra i nomi. Rimuovi quella riga.</translation>
    </message>
    <message>
      <source>QGIS left out {count} row(s) of “{layer}” because it could not read their coordinates. Add the file again with the right delimiter and decimal separator, or correct those rows.</source>
      <translation>QGIS ha escluso {count} riga/he di “{layer}” perché non ha potuto leggerne le coordinate. Aggiungi di nuovo il file con il delimitatore e il separatore decimale giusti, o correggi quelle righe.</translation>
    </message>
    <message>
      <source>The reference raster decides the CRS and the cell size, so those parameters are ignored.</source>
      <translation>Il raster di riferimento decide il SR e la dimensione della cella, quindi quei parametri sono ignorati.</translation>
    </message>
    <message>
      <source>The {count} features of the area are the cells.</source>
      <translation>I {count} elementi dell'area sono le celle.</translation>
    </message>
    <message>
      <source>The cell size is ignored, since the features of the area are the cells.</source>
      <translation>La dimensione della cella è ignorata, perché le celle sono gli elementi dell'area.</translation>
    </message>
    <message>
      <source>{place}: in “{value}” the day and the month could be swapped. Write times like 2024-01-31 08:00.</source>
      <translation>{place}: in “{value}” il giorno e il mese potrebbero essere scambiati. Scrivi i tempi come 2024-01-31 08:00.</translation>
    </message>
    <message>
      <source>{place}: “{value}” is not a time. Write times like 2024-01-31 08:00.</source>
      <translation>{place}: “{value}” non è un tempo. Scrivi i tempi come 2024-01-31 08:00.</translation>
    </message>
    <message>
      <source>Layer “{layer}” is empty: it has no features, or none is selected.</source>
      <translation>Il layer “{layer}” è vuoto: non ha elementi, o nessuno è selezionato.</translation>
    </message>
    <message>
      <source>No feature of “{layer}” has a geometry. If it is a text file, check its coordinate fields and decimal separator.</source>
      <translation>Nessun elemento di “{layer}” ha una geometria. Se è un file di testo, controlla i campi delle coordinate e il separatore decimale.</translation>
    </message>
    <message>
      <source>Layer “{layer}” has no geometry, and no columns named x and y, or lon and lat. Choose its X and Y fields, or add it to QGIS as a point layer.</source>
      <translation>Il layer “{layer}” non ha geometria, né colonne chiamate x e y, o lon e lat. Scegli i suoi campi X e Y, o aggiungilo a QGIS come layer di punti.</translation>
    </message>
    <message>
      <source>Positions are read from the fields {x} and {y}.</source>
      <translation>Le posizioni sono lette dai campi {x} e {y}.</translation>
    </message>
    <message>
      <source>Layer “{layer}”: the true amount is NULL or negative at {ids}.</source>
      <translation>Layer “{layer}”: la quantità vera è NULL o negativa in {ids}.</translation>
    </message>
    <message>
      <source>“{name}” must hold numbers.</source>
      <translation>“{name}” deve contenere numeri.</translation>
    </message>
    <message>
      <source>“{name}” needs a vector layer or a table, but was given a raster. For a raster of totals, use “Downscale a Raster”.</source>
      <translation>“{name}” richiede un layer vettoriale o una tabella, ma ha ricevuto un raster. Per un raster di totali, usa “Disaggrega un raster”.</translation>
    </message>
    <message>
      <source>“{name}” needs a vector layer, but was given a raster.</source>
      <translation>“{name}” richiede un layer vettoriale, ma ha ricevuto un raster.</translation>
    </message>
    <message>
      <source>Layer “{layer}”: {text}</source>
      <translation>Layer “{layer}”: {text}</translation>
    </message>
    <message>
      <source>The denominator changes with time. Each zone's average over time weights the rates of every band.</source>
      <translation>Il denominatore cambia nel tempo. La media nel tempo di ogni zona pesa i tassi di tutte le bande.</translation>
    </message>
    <message>
      <source>Layer “{layer}”: these features have no time: {ids}.</source>
      <translation>Layer “{layer}”: questi elementi non hanno un tempo: {ids}.</translation>
    </message>
    <message>
      <source>Layer “{layer}”: these features give different values for one place and time: {ids}. Keep one of them, add them up, or give antennas their bearing.</source>
      <translation>Layer “{layer}”: questi elementi danno valori diversi per lo stesso luogo e istante: {ids}. Tienine uno, sommali, o indica l'azimut delle antenne.</translation>
    </message>
    <message>
      <source>{count} row(s) repeat another, and count once: {ids}.</source>
      <translation>{count} riga/he ne ripetono un'altra, e contano una volta: {ids}.</translation>
    </message>
    <message>
      <source>{count} row(s) are no newer than what the saved stream has for their zone, and were passed over: {ids}.</source>
      <translation>{count} riga/he non sono più recenti di ciò che il flusso salvato ha per la loro zona, e sono state saltate: {ids}.</translation>
    </message>
    <message>
      <source>{path} exists, and saving would replace it. Resume from it, or choose another name.</source>
      <translation>{path} esiste, e il salvataggio lo sostituirebbe. Riprendi da esso, o scegli un altro nome.</translation>
    </message>
    <message>
      <source>The table has no time later than the saved stream's last one, {time}.</source>
      <translation>La tabella non ha istanti successivi all'ultimo del flusso salvato, {time}.</translation>
    </message>
    <message>
      <source>Rows of {count} earlier time(s) arrived late. They inform the stream, but get no band.</source>
      <translation>Le righe di {count} istante/i precedenti sono arrivate in ritardo. Informano il flusso, ma non hanno una banda.</translation>
    </message>
    <message>
      <source>No class</source>
      <translation>Nessuna classe</translation>
    </message>
    <message>
      <source>Elsewhere</source>
      <translation>Altrove</translation>
    </message>
    <message>
      <source>{method}: {share:.1%} misplaced</source>
      <translation>{method}: {share:.1%} fuori posto</translation>
    </message>
    <message>
      <source>Units: {unit}</source>
      <translation>Unità: {unit}</translation>
    </message>
    <message>
      <source>The values are too large to be written.</source>
      <translation>I valori sono troppo grandi per essere scritti.</translation>
    </message>
    <message>
      <source>Layer “{layer}”: the output CRS cannot show all of {count} feature(s), so they are written with only what is near the area: {ids}.</source>
      <translation>Layer “{layer}”: il SR in uscita non può mostrare per intero {count} elemento/i, quindi sono scritti solo con ciò che è vicino all'area: {ids}.</translation>
    </message>
    <message>
      <source>{layer}, in time</source>
      <translation>{layer}, nel tempo</translation>
    </message>
    <message>
      <source>per cell</source>
      <translation>per cella</translation>
    </message>
    <message>
      <source>per km²</source>
      <translation>per km²</translation>
    </message>
    <message>
      <source>per hectare</source>
      <translation>per ettaro</translation>
    </message>
    <message>
      <source>per km² of land</source>
      <translation>per km² di terra</translation>
    </message>
    <message>
      <source>per hectare of land</source>
      <translation>per ettaro di terra</translation>
    </message>
    <message>
      <source>A density per land needs an output with upright square pixels in a projected CRS. Choose other units, or another output CRS.</source>
      <translation>Una densità per terra richiede un risultato con pixel quadrati non ruotati in un SR proiettato. Scegli altre unità o un altro SR di uscita.</translation>
    </message>
    <message>
      <source>Some output fields were renamed, to be distinct or short enough: {names}.</source>
      <translation>Alcuni campi in uscita sono stati rinominati, per essere distinti o abbastanza corti: {names}.</translation>
    </message>
    <message>
      <source>cells</source>
      <translation>celle</translation>
    </message>
    <message>
      <source>zones</source>
      <translation>zone</translation>
    </message>
    <message>
      <source>No feature of “{layer}” overlaps the map, so every target is NULL. The likely cause is a wrong CRS: check that of this layer and of the zones.</source>
      <translation>Nessun elemento di “{layer}” si sovrappone alla mappa, quindi ogni destinazione è NULL. La causa probabile è un SR errato: controlla quello di questo layer e delle zone.</translation>
    </message>
    <message>
      <source>targets</source>
      <translation>destinazioni</translation>
    </message>
    <message>
      <source>The units are ignored, since the values are not amounts.</source>
      <translation>Le unità sono ignorate, perché i valori non sono quantità.</translation>
    </message>
    <message>
      <source>The amount is placed in proportion to: {layers}.</source>
      <translation>La quantità è collocata in proporzione a: {layers}.</translation>
    </message>
    <message>
      <source>The map is higher near: {layers}.</source>
      <translation>La mappa è più alta vicino a: {layers}.</translation>
    </message>
    <message>
      <source>The map is lower near: {layers}.</source>
      <translation>La mappa è più bassa vicino a: {layers}.</translation>
    </message>
    <message>
      <source>Model for {fields}: {shape}.</source>
      <translation>Modello per {fields}: {shape}.</translation>
    </message>
    <message>
      <source>Stations crowd where the values are high, so the map rises near each.</source>
      <translation>Le stazioni si addensano dove i valori sono alti, quindi la mappa sale vicino a ciascuna.</translation>
    </message>
    <message>
      <source>sharp peaks and wide quiet areas (log scale)</source>
      <translation>picchi netti e ampie aree quiete (scala logaritmica)</translation>
    </message>
    <message>
      <source>gentle slopes between the zones (additive scale)</source>
      <translation>pendenze dolci tra le zone (scala additiva)</translation>
    </message>
    <message>
      <source>moderate peaks (root scale)</source>
      <translation>picchi moderati (scala a radice)</translation>
    </message>
    <message>
      <source>score</source>
      <translation>punteggio</translation>
    </message>
    <message>
      <source>Activity patterns by site</source>
      <translation>Pattern di attività per sito</translation>
    </message>
    <message>
      <source>pattern {rank}</source>
      <translation>pattern {rank}</translation>
    </message>
    <message>
      <source>Activity patterns</source>
      <translation>Schemi di attività</translation>
    </message>
    <message>
      <source>The layer that “{name}” is appended to cannot be opened.</source>
      <translation>Il layer a cui viene accodato “{name}” non può essere aperto.</translation>
    </message>
    <message>
      <source>The features cannot take the geometry type or the CRS of the layer that they are appended to. Save them as a new layer.</source>
      <translation>Gli elementi non possono assumere il tipo di geometria o il SR del layer a cui sono accodati. Salvali come nuovo layer.</translation>
    </message>
    <message>
      <source>{path} is already an input or another output of this run. Choose another name.</source>
      <translation>{path} è già un ingresso o un altro risultato di questa esecuzione. Scegli un altro nome.</translation>
    </message>
    <message>
      <source>{path} cannot be replaced, so no output was changed. It is open in another program, is being edited, or is read-only. Close it, or choose another name.</source>
      <translation>{path} non può essere sostituito, quindi nessun risultato è stato modificato. È aperto in un altro programma, in modifica o in sola lettura. Chiudilo o scegli un altro nome.</translation>
    </message>
    <message>
      <source>Another run saved {path} while this one was working, so no output was changed. Run again, to resume from what it saved.</source>
      <translation>Un'altra esecuzione ha salvato {path} mentre questa lavorava, quindi nessun risultato è stato modificato. Esegui di nuovo per riprendere da ciò che ha salvato.</translation>
    </message>
    <message>
      <source>“{name}” could not be written, and its table may be incomplete: {reason}</source>
      <translation>Non è stato possibile scrivere “{name}”, e la sua tabella può essere incompleta: {reason}</translation>
    </message>
    <message>
      <source>The run failed as its outputs were put in place: {reason}. These could not be put back as they were: {names}. All others are unchanged.</source>
      <translation>L'esecuzione è fallita mentre i risultati venivano messi al loro posto: {reason}. Questi non si sono potuti ripristinare: {names}. Tutti gli altri sono invariati.</translation>
    </message>
    <message>
      <source>{problem} The earlier files are kept in {folders}.</source>
      <translation>{problem} I file precedenti sono conservati in {folders}.</translation>
    </message>
    <message>
      <source>Rasters are written as GeoTIFF, so {path} must end in .tif.</source>
      <translation>I raster sono scritti come GeoTIFF, quindi {path} deve terminare in .tif.</translation>
    </message>
    <message>
      <source>{path} does not end like a vector format that QGIS writes, such as .gpkg.</source>
      <translation>{path} non termina come un formato vettoriale che QGIS scrive, ad esempio .gpkg.</translation>
    </message>
    <message>
      <source>{path} cannot be written: it is not an ordinary file.</source>
      <translation>Impossibile scrivere {path}: non è un file ordinario.</translation>
    </message>
    <message>
      <source>{format} may not keep the CRS. Check it when the layer loads.</source>
      <translation>{format} potrebbe non conservare il SR. Controllalo quando il layer viene caricato.</translation>
    </message>
    <message>
      <source>{path} cannot be written: this QGIS cannot save a layer with fields of numbers as {format}. Choose another format, such as .gpkg.</source>
      <translation>{path} non può essere scritto: questo QGIS non può salvare come {format} un layer con campi numerici. Scegli un altro formato, come .gpkg.</translation>
    </message>
    <message>
      <source>it does not have the CRS that it should</source>
      <translation>non ha il SR che dovrebbe</translation>
    </message>
    <message>
      <source>it does not lie where the zones are</source>
      <translation>non si trova dove sono le zone</translation>
    </message>
    <message>
      <source>band “{band}” adds up to {found:.10g}, but {placed:.10g} was placed</source>
      <translation>la banda “{band}” somma a {found:.10g}, ma è stato collocato {placed:.10g}</translation>
    </message>
    <message>
      <source>a pixel of band “{band}” has lost its value</source>
      <translation>un pixel della banda “{band}” ha perso il suo valore</translation>
    </message>
    <message>
      <source>The raster failed its check, so no output was changed: {reason}. Check the CRS of each layer, or try another output CRS. If they are right, please report this.</source>
      <translation>Il raster non ha superato la verifica, quindi nessun risultato è stato modificato: {reason}. Controlla il SR di ogni layer, o prova un altro SR in uscita. Se sono giusti, segnala il problema.</translation>
    </message>
    <message>
      <source>“{name}” cannot be written: QGIS knows no database of the kind “{kind}”.</source>
      <translation>“{name}” non può essere scritto: QGIS non conosce alcun database del tipo “{kind}”.</translation>
    </message>
    <message>
      <source>{path} cannot be written: {reason}</source>
      <translation>Impossibile scrivere {path}: {reason}</translation>
    </message>
    <message>
      <source>“{name}” cannot be made from these inputs.</source>
      <translation>“{name}” non si può ottenere da questi dati.</translation>
    </message>
    <message>
      <source>No table can be written to {path}: {reason}. Close it in other programs and save any edits, or choose another file.</source>
      <translation>Nessuna tabella può essere scritta in {path}: {reason}. Chiudilo negli altri programmi e salva le modifiche, o scegli un altro file.</translation>
    </message>
    <message>
      <source>its field “{name}” adds up to {found:.10g} instead of {expected:.10g}</source>
      <translation>il suo campo “{name}” somma a {found:.10g} invece di {expected:.10g}</translation>
    </message>
    <message>
      <source>it has {found} feature(s) instead of {expected}</source>
      <translation>ha {found} elemento/i invece di {expected}</translation>
    </message>
    <message>
      <source>it has lost its CRS</source>
      <translation>ha perso il suo SR</translation>
    </message>
    <message>
      <source>its features are not where they should be</source>
      <translation>i suoi elementi non sono dove dovrebbero</translation>
    </message>
    <message>
      <source>{path} was read back as a check, and {fault}. So no output was changed. See that the disk has room, or choose another format, such as .gpkg.</source>
      <translation>{path} è stato riletto per verifica, e {fault}. Perciò nessun risultato è stato modificato. Controlla che il disco abbia spazio, o scegli un altro formato, come .gpkg.</translation>
    </message>
    <message>
      <source>per {count} {population}</source>
      <translation>per {count} {population}</translation>
    </message>
    <message>
      <source>The rate of all zones together is {rate:.4g} {unit}.</source>
      <translation>Il tasso di tutte le zone insieme è {rate:.4g} {unit}.</translation>
    </message>
    <message>
      <source>The zones' own rates run from {raw_low:.3g} to {raw_high:.3g}. With chance taken out, they run from {low:.3g} to {high:.3g}.</source>
      <translation>I tassi propri delle zone vanno da {raw_low:.3g} a {raw_high:.3g}. Tolto il caso, vanno da {low:.3g} a {high:.3g}.</translation>
    </message>
    <message>
      <source>By their 90% intervals, {above} zone(s) lie above that overall rate, and {below} below it.</source>
      <translation>Secondo i loro intervalli al 90%, {above} zona/e sono sopra quel tasso complessivo, e {below} sotto.</translation>
    </message>
    <message>
      <source>The population was spread over the cells, and the rates were smoothed so that each zone keeps its mean, weighted by that population (Liu et al. 2019).</source>
      <translation>La popolazione è stata distribuita sulle celle, e i tassi sono stati lisciati in modo che ogni zona conservi la sua media, pesata per quella popolazione (Liu et al. 2019).</translation>
    </message>
    <message>
      <source>Each zone's rate was first shrunk towards its neighbours' under a Gaussian Markov field (Leroux, Lei and Breslow 2000), averaged over that field's smoothness and size. The shrunk rates give the same number of cases in all.</source>
      <translation>Il tasso di ogni zona è stato prima avvicinato a quelli delle vicine con un campo di Markov gaussiano (Leroux, Lei e Breslow 2000), mediando su regolarità e ampiezza del campo. I tassi così ottenuti danno in tutto lo stesso numero di casi.</translation>
    </message>
    <message>
      <source>Errors</source>
      <translation>Errori</translation>
    </message>
    <message>
      <source>The experiment, the patched and spline baselines and the published model follow Liu et al. (2019). The others are the surface of Tobler (1979), the kernel regression of Pozdnoukhov and Kaiser (2011), and this plugin's automatic model.</source>
      <translation>L'esperimento, i riferimenti a chiazze e spline e il modello pubblicato seguono Liu et al. (2019). Gli altri sono la superficie di Tobler (1979), la regressione kernel di Pozdnoukhov e Kaiser (2011) e il modello automatico di questo plugin.</translation>
    </message>
    <message>
      <source>Regression dasymetric mapping is the Poisson regression of Flowerdew and Green (1989).</source>
      <translation>La mappatura dasimetrica per regressione è la regressione di Poisson di Flowerdew e Green (1989).</translation>
    </message>
    <message>
      <source>Misplaced share</source>
      <translation>Quota fuori posto</translation>
    </message>
    <message>
      <source>Mean relative error</source>
      <translation>Errore relativo medio</translation>
    </message>
    <message>
      <source>Seconds</source>
      <translation>Secondi</translation>
    </message>
    <message>
      <source>Misplaced, over the repeats</source>
      <translation>Fuori posto, nelle ripetizioni</translation>
    </message>
    <message>
      <source>The true map was totalled over the zones, and each method rebuilt it from the totals. The misplaced share is the sum of the cells' absolute errors over the true sum.</source>
      <translation>La mappa vera è stata sommata sulle zone, e ogni metodo l'ha ricostruita dai totali. La quota fuori posto è la somma degli errori assoluti delle celle divisa per la somma vera.</translation>
    </message>
    <message>
      <source>Neighbouring zones were merged in pairs, and each method split them again. Errors are those of the zones' totals, so they say less about single cells.</source>
      <translation>Le zone vicine sono state unite a coppie, e ogni metodo le ha divise di nuovo. Gli errori sono quelli dei totali delle zone, quindi dicono meno sulle singole celle.</translation>
    </message>
    <message>
      <source>Ranking</source>
      <translation>Classifica</translation>
    </message>
    <message>
      <source>Higher is better</source>
      <translation>Più in alto è meglio</translation>
    </message>
    <message>
      <source>Relative error</source>
      <translation>Errore relativo</translation>
    </message>
    <message>
      <source>Share with a smaller error</source>
      <translation>Quota con errore minore</translation>
    </message>
    <message>
      <source>The spline methods at each λ; lower is better</source>
      <translation>I metodi spline per ogni λ; più in basso è meglio</translation>
    </message>
    <message>
      <source>Truth</source>
      <translation>Valori veri</translation>
    </message>
    <message>
      <source>Maps</source>
      <translation>Mappe</translation>
    </message>
    <message>
      <source>{map}, with the boundaries of the zones</source>
      <translation>{map}, con i confini delle zone</translation>
    </message>
    <message>
      <source>Field</source>
      <translation>Campo</translation>
    </message>
    <message>
      <source>Lowest</source>
      <translation>Minimo</translation>
    </message>
    <message>
      <source>Highest</source>
      <translation>Massimo</translation>
    </message>
    <message>
      <source>Largest miss in a zone</source>
      <translation>Massimo scarto in una zona</translation>
    </message>
    <message>
      <source>Means of the zones</source>
      <translation>Medie delle zone</translation>
    </message>
    <message>
      <source>In</source>
      <translation>In ingresso</translation>
    </message>
    <message>
      <source>On the map</source>
      <translation>Sulla mappa</translation>
    </message>
    <message>
      <source>Unplaced</source>
      <translation>Non collocato</translation>
    </message>
    <message>
      <source>Filled in</source>
      <translation>Integrato</translation>
    </message>
    <message>
      <source>Totals of the zones</source>
      <translation>Totali delle zone</translation>
    </message>
    <message>
      <source>Totals say little about single cells. Sums over many cells are surer, and surest over whole zones.</source>
      <translation>I totali dicono poco delle singole celle. Le somme su molte celle sono più sicure, e ancor più quelle su zone intere.</translation>
    </message>
    <message>
      <source>{field}: half the width of each cell's 90% interval, over its estimate</source>
      <translation>{field}: metà dell'ampiezza dell'intervallo al 90% di ogni cella, sulla sua stima</translation>
    </message>
    <message>
      <source>How sure the map is</source>
      <translation>Quanto è sicura la mappa</translation>
    </message>
    <message>
      <source>Taken at its word, as weights</source>
      <translation>Preso alla lettera, come pesi</translation>
    </message>
    <message>
      <source>{share:.0%} of the amount lies in proportion to it</source>
      <translation>Il {share:.0%} della quantità è collocato in proporzione ad esso</translation>
    </message>
    <message>
      <source>The map is higher near it</source>
      <translation>La mappa è più alta nelle sue vicinanze</translation>
    </message>
    <message>
      <source>The map is lower near it</source>
      <translation>La mappa è più bassa nelle sue vicinanze</translation>
    </message>
    <message>
      <source>{count} layer(s) or class(es) hardly change the map.</source>
      <translation>{count} layer o classe/i cambiano appena la mappa.</translation>
    </message>
    <message>
      <source>None was given, so the map rests on the totals alone. Buildings, roads or land cover would sharpen it.</source>
      <translation>Non ne è stato dato nessuno, quindi la mappa si basa solo sui totali. Edifici, strade o copertura del suolo la renderebbero più nitida.</translation>
    </message>
    <message>
      <source>Layer</source>
      <translation>Layer</translation>
    </message>
    <message>
      <source>What it does</source>
      <translation>Che cosa fa</translation>
    </message>
    <message>
      <source>Which layers explain it</source>
      <translation>Quali layer la spiegano</translation>
    </message>
    <message>
      <source>features</source>
      <translation>elementi</translation>
    </message>
    <message>
      <source>Class</source>
      <translation>Classe</translation>
    </message>
    <message>
      <source>Extent</source>
      <translation>Estensione</translation>
    </message>
    <message>
      <source>Unit</source>
      <translation>Unità</translation>
    </message>
    <message>
      <source>Amount</source>
      <translation>Quantità</translation>
    </message>
    <message>
      <source>Density</source>
      <translation>Densità</translation>
    </message>
    <message>
      <source>Density of each class</source>
      <translation>Densità di ogni classe</translation>
    </message>
    <message>
      <source>{field}: spread evenly in each zone</source>
      <translation>{field}: distribuito in modo uniforme in ogni zona</translation>
    </message>
    <message>
      <source>{field}: this estimate</source>
      <translation>{field}: questa stima</translation>
    </message>
    <message>
      <source>Before and after</source>
      <translation>Prima e dopo</translation>
    </message>
    <message>
      <source>Covariate</source>
      <translation>Covariata</translation>
    </message>
    <message>
      <source>Effect</source>
      <translation>Effetto</translation>
    </message>
    <message>
      <source>An effect is the change in a cell for one unit of the covariate.</source>
      <translation>Un effetto è la variazione in una cella per un'unità della covariata.</translation>
    </message>
    <message>
      <source>An effect is the change for one standard deviation of the covariate, or of the logarithm or blur through which it acts: 0.1 adds about 10% of the mean density.</source>
      <translation>Un effetto è la variazione per una deviazione standard della covariata, o del logaritmo o della sfocatura con cui agisce: 0,1 aggiunge circa il 10% della densità media.</translation>
    </message>
    <message>
      <source>Covariate effects</source>
      <translation>Effetti delle covariate</translation>
    </message>
    <message>
      <source>Converged after {count} iteration(s).</source>
      <translation>Convergenza dopo {count} iterazione/i.</translation>
    </message>
    <message>
      <source>Stopped after {count} iteration(s), before converging.</source>
      <translation>Fermato dopo {count} iterazione/i, prima della convergenza.</translation>
    </message>
    <message>
      <source>Iteration</source>
      <translation>Iterazione</translation>
    </message>
    <message>
      <source>Share of the amount still moving</source>
      <translation>Quota della quantità che si sposta ancora</translation>
    </message>
    <message>
      <source>Warnings</source>
      <translation>Avvisi</translation>
    </message>
    <message>
      <source>Choices made for this run</source>
      <translation>Scelte fatte per questa esecuzione</translation>
    </message>
    <message>
      <source>Parameters</source>
      <translation>Parametri</translation>
    </message>
    <message>
      <source>Parameter</source>
      <translation>Parametro</translation>
    </message>
    <message>
      <source>Value</source>
      <translation>Valore</translation>
    </message>
    <message>
      <source>Diagnostics</source>
      <translation>Diagnostica</translation>
    </message>
    <message>
      <source>The patterns come from Bagging Voronoi Treelet Analysis (Secchi, Vantini and Vitelli 2015): treelet bases of many random Voronoi summaries of the sites, aligned and averaged. Plain treelets use the sites themselves.</source>
      <translation>Gli schemi vengono dalla Bagging Voronoi Treelet Analysis (Secchi, Vantini e Vitelli 2015): basi di treelet di molte sintesi di Voronoi casuali dei siti, allineate e mediate. Le treelet semplici usano i siti stessi.</translation>
    </message>
    <message>
      <source>{count} pattern(s) hold {share:.0%} of how the sites differ over time. Each has a profile in time, and a map of how strongly each place follows it.</source>
      <translation>{count} pattern spiegano il {share:.0%} di come i siti differiscono nel tempo. Ciascuno ha un profilo temporale e una mappa di quanto ogni luogo lo segue.</translation>
    </message>
    <message>
      <source>Time profile</source>
      <translation>Profilo temporale</translation>
    </message>
    <message>
      <source>Red places follow the profile, and blue places its opposite</source>
      <translation>I luoghi rossi seguono il profilo, quelli blu il suo opposto</translation>
    </message>
    <message>
      <source>Pattern {rank}: {share:.1%} of the variance</source>
      <translation>Schema {rank}: {share:.1%} della varianza</translation>
    </message>
    <message>
      <source>Time</source>
      <translation>Tempo</translation>
    </message>
    <message>
      <source>The average site</source>
      <translation>Il sito medio</translation>
    </message>
    <message>
      <source>Variance of each pattern</source>
      <translation>Varianza di ogni schema</translation>
    </message>
    <message>
      <source>Pattern</source>
      <translation>Schema</translation>
    </message>
    <message>
      <source>Share of the variance</source>
      <translation>Quota della varianza</translation>
    </message>
    <message>
      <source>Mean power spectrum</source>
      <translation>Spettro di potenza medio</translation>
    </message>
    <message>
      <source>Harmonic</source>
      <translation>Armonica</translation>
    </message>
    <message>
      <source>Amplitude</source>
      <translation>Ampiezza</translation>
    </message>
    <message>
      <source>Choice of the nuclei; lower is better</source>
      <translation>Scelta dei nuclei; più in basso è meglio</translation>
    </message>
    <message>
      <source>Total average variance</source>
      <translation>Varianza media totale</translation>
    </message>
    <message>
      <source>but single zones are missed by up to {miss:.2%}</source>
      <translation>ma in singole zone lo scarto arriva al {miss:.2%}</translation>
    </message>
    <message>
      <source>after the chance in small numbers has been taken out</source>
      <translation>dopo aver tolto il caso dai piccoli numeri</translation>
    </message>
    <message>
      <source>and every zone keeps its total exactly</source>
      <translation>e ogni zona conserva esattamente il suo totale</translation>
    </message>
    <message>
      <source>and every zone keeps its mean exactly</source>
      <translation>e ogni zona conserva esattamente la sua media</translation>
    </message>
    <message>
      <source>This map spreads {field}, {total} in all, from {zones} zones over cells of {size}, {kept}.</source>
      <translation>Questa mappa distribuisce {field}, {total} in tutto, da {zones} zone su celle di {size}, {kept}.</translation>
    </message>
    <message>
      <source>This map shows {field} from {zones} zones on cells of {size}, {kept}.</source>
      <translation>Questa mappa mostra {field} da {zones} zone su celle di {size}, {kept}.</translation>
    </message>
    <message>
      <source>Half of it lies on about {share}% of the land.</source>
      <translation>La metà si trova su circa il {share}% della terra.</translation>
    </message>
    <message>
      <source>On nine tenths of the land it lies between {low} and {high}.</source>
      <translation>Su nove decimi della terra è compreso tra {low} e {high}.</translation>
    </message>
    <message>
      <source>To see how sure a map this large is, ask for its relative uncertainty.</source>
      <translation>Per vedere quanto è sicura una mappa così grande, chiedi la sua incertezza relativa.</translation>
    </message>
    <message>
      <source>In a typical cell, the true amount is 90% likely to lie between {low:.0%} and {high:.0%} of the estimate.</source>
      <translation>In una cella tipica, la quantità vera è compresa con probabilità del 90% tra il {low:.0%} e il {high:.0%} della stima.</translation>
    </message>
    <message>
      <source>In a typical cell, the true value is 90% likely to lie within {reach} of the estimate.</source>
      <translation>In una cella tipica, il valore vero è con probabilità del 90% entro {reach} dalla stima.</translation>
    </message>
    <message>
      <source>Patched</source>
      <translation>A chiazze</translation>
    </message>
    <message>
      <source>Spline at the stations (SSR 1)</source>
      <translation>Spline nelle stazioni (SSR 1)</translation>
    </message>
    <message>
      <source>Spline on the cells (SSR 2)</source>
      <translation>Spline sulle celle (SSR 2)</translation>
    </message>
    <message>
      <source>Published model</source>
      <translation>Modello pubblicato</translation>
    </message>
    <message>
      <source>Published model with covariates</source>
      <translation>Modello pubblicato con covariate</translation>
    </message>
    <message>
      <source>Kernel regression</source>
      <translation>Regressione kernel</translation>
    </message>
    <message>
      <source>Regression dasymetric mapping</source>
      <translation>Mappatura dasimetrica per regressione</translation>
    </message>
    <message>
      <source>Automatic model</source>
      <translation>Modello automatico</translation>
    </message>
    <message>
      <source>{best} comes closest: it misplaces {share:.1%}, against {other:.1%} for {second}.</source>
      <translation>{best} si avvicina di più: mette fuori posto il {share:.1%}, contro il {other:.1%} di {second}.</translation>
    </message>
    <message>
      <source>That rests on one set of zones, so its spread is unknown.</source>
      <translation>Ciò si basa su un solo insieme di zone, quindi la sua dispersione è ignota.</translation>
    </message>
    <message>
      <source>Over {count} repeats it misplaces {low:.1%} to {high:.1%}, and is ahead in {wins}, so its lead {is_sure}.</source>
      <translation>In {count} ripetizioni mette fuori posto dal {low:.1%} al {high:.1%}, ed è in testa in {wins}, quindi il suo vantaggio {is_sure}.</translation>
    </message>
    <message>
      <source>is clear</source>
      <translation>è netto</translation>
    </message>
    <message>
      <source>may be chance</source>
      <translation>può essere casuale</translation>
    </message>
    <message>
      <source>The default does about as well, so use {tool}.</source>
      <translation>L'impostazione predefinita va circa altrettanto bene, quindi usa {tool}.</translation>
    </message>
    <message>
      <source>Use {tool}.</source>
      <translation>Usa {tool}.</translation>
    </message>
    <message>
      <source>its defaults</source>
      <translation>i suoi valori predefiniti</translation>
    </message>
    <message>
      <source>“{tool}” with {setting}</source>
      <translation>“{tool}” con {setting}</translation>
    </message>
    <message>
      <source>and the same covariates</source>
      <translation>e le stesse covariate</translation>
    </message>
    <message>
      <source>and no covariates</source>
      <translation>e senza covariate</translation>
    </message>
    <message>
      <source>The map was solved in {count} tile(s).</source>
      <translation>La mappa è stata risolta in {count} tassello/i.</translation>
    </message>
    <message>
      <source>Water</source>
      <translation>Acqua</translation>
    </message>
    <message>
      <source>Park</source>
      <translation>Parco</translation>
    </message>
    <message>
      <source>Open land</source>
      <translation>Terreno aperto</translation>
    </message>
    <message>
      <source>Housing</source>
      <translation>Abitazioni</translation>
    </message>
    <message>
      <source>Dense housing</source>
      <translation>Abitazioni dense</translation>
    </message>
    <message>
      <source>Offices</source>
      <translation>Uffici</translation>
    </message>
    <message>
      <source>“{name}” has the shape {found}, but must have the shape {wanted}.</source>
      <translation>“{name}” ha forma {found}, ma deve avere forma {wanted}.</translation>
    </message>
    <message>
      <source>“{name}” is {value}, but must be one of: {options}.</source>
      <translation>“{name}” è {value}, ma deve essere uno tra: {options}.</translation>
    </message>
    <message>
      <source>“{name}” is {value}, but must be a number above 0.</source>
      <translation>“{name}” è {value}, ma deve essere un numero maggiore di 0.</translation>
    </message>
    <message>
      <source>A scheduler was given, but Dask is not installed here. Leave the scheduler empty to use this machine, or install the package “distributed” (see docs/cluster.md).</source>
      <translation>È stato indicato uno scheduler, ma Dask non è installato qui. Lascia vuoto lo scheduler per usare questo computer, o installa il pacchetto “distributed” (vedi docs/cluster.md).</translation>
    </message>
    <message>
      <source>The scheduler at {address} cannot be reached: {reason}</source>
      <translation>Lo scheduler a {address} non è raggiungibile: {reason}</translation>
    </message>
    <message>
      <source>Every worker needs version {version} of css_core, but these have another version or none: {workers}.</source>
      <translation>Ogni worker richiede la versione {version} di css_core, ma questi ne hanno un'altra o nessuna: {workers}.</translation>
    </message>
    <message>
      <source>The scheduler at {address} has no workers.</source>
      <translation>Lo scheduler a {address} non ha worker.</translation>
    </message>
    <message>
      <source>The cluster could not run a task: {reason}</source>
      <translation>Il cluster non ha potuto eseguire un compito: {reason}</translation>
    </message>
    <message>
      <source>The truth must be a number of 0 or more in every cell, and not 0 everywhere.</source>
      <translation>Il valore vero deve essere un numero pari o superiore a 0 in ogni cella, e non 0 ovunque.</translation>
    </message>
    <message>
      <source>The number of stations must be from 1 to {most}, the number of cells with activity.</source>
      <translation>Il numero di stazioni deve essere tra 1 e {most}, il numero di celle con attività.</translation>
    </message>
    <message>
      <source>Comparing by merging needs at least {least} zones that do not overlap, with totals that are not all 0.</source>
      <translation>Il confronto per unione richiede almeno {least} zone che non si sovrappongono, con totali non tutti 0.</translation>
    </message>
    <message>
      <source>The OSQP solver was chosen.</source>
      <translation>È stato scelto il risolutore OSQP.</translation>
    </message>
    <message>
      <source>The solver stopped before it converged for {fields}. Every total is still kept exactly; allow more iterations for a smoother map.</source>
      <translation>Il risolutore si è fermato prima della convergenza per {fields}. Ogni totale è comunque conservato esattamente; consenti più iterazioni per una mappa più liscia.</translation>
    </message>
    <message>
      <source>The totals of {fields} show no effect of any covariate, so covariates hardly change that map. To share totals in proportion to a layer, give it as weights, or give its classes known weights.</source>
      <translation>I totali di {fields} non mostrano l'effetto di alcuna covariata, quindi le covariate cambiano appena quella mappa. Per ripartire i totali in proporzione a un layer, forniscilo come pesi, o assegna pesi noti alle sue classi.</translation>
    </message>
    <message>
      <source>The level of an interval must lie between 0 and 1.</source>
      <translation>Il livello di un intervallo deve essere tra 0 e 1.</translation>
    </message>
    <message>
      <source>Parts of a whole cannot be fitted to the raw answer.</source>
      <translation>Le parti di un tutto non si possono adattare alla risposta grezza.</translation>
    </message>
    <message>
      <source>Forgetting must be above 0 and at most 1.</source>
      <translation>Il fattore di oblio deve essere maggiore di 0 e al massimo 1.</translation>
    </message>
    <message>
      <source>A stream of rates, means or signed totals cannot use covariates.</source>
      <translation>Un flusso di tassi, medie o totali con segno non può usare covariate.</translation>
    </message>
    <message>
      <source>A time must be a finite number.</source>
      <translation>Un tempo deve essere un numero finito.</translation>
    </message>
    <message>
      <source>The stream has had no update yet.</source>
      <translation>Il flusso non ha ancora ricevuto aggiornamenti.</translation>
    </message>
    <message>
      <source>No zone in the area has both its cases and a population.</source>
      <translation>Nessuna zona dell'area ha sia i casi sia una popolazione.</translation>
    </message>
    <message>
      <source>{count} zone(s) have {amount:.10g} cases but no population, so those cases are in no rate: {zones}.</source>
      <translation>{count} zona/e hanno {amount:.10g} casi ma nessuna popolazione, quindi quei casi non entrano in alcun tasso: {zones}.</translation>
    </message>
    <message>
      <source>Rates cannot be shrunk where zones lie inside each other, since their cases would count twice. Use one set of boundaries, or turn shrinking off.</source>
      <translation>I tassi non si possono avvicinare ai vicini se le zone sono una dentro l'altra, perché i loro casi conterebbero due volte. Usa un solo insieme di confini, o disattiva l'opzione.</translation>
    </message>
    <message>
      <source>On a map this large the mesh follows the zones, and cannot show detail as fine as λ = {smoothing:g} asks for. It suits λ near {usual:g}.</source>
      <translation>Su una mappa così grande la maglia segue le zone, e non può mostrare il dettaglio richiesto da λ = {smoothing:g}. È adatta a λ vicino a {usual:g}.</translation>
    </message>
    <message>
      <source>{count} zone(s) have a total but only targets whose weight is 0, so it is shared by their size: {zones}.</source>
      <translation>{count} zona/e hanno un totale ma solo destinazioni di peso 0, quindi è ripartito secondo la loro dimensione: {zones}.</translation>
    </message>
    <message>
      <source>No target takes {amount:.10g} of the {total:.10g} in {field}. It lies in {count} zone(s): {zones}.</source>
      <translation>Nessuna destinazione riceve {amount:.10g} dei {total:.10g} di {field}. Si trova in {count} zona/e: {zones}.</translation>
    </message>
    <message>
      <source>The targets overlap, so at least {amount:.6g} of {field} counts more than once.</source>
      <translation>Le destinazioni si sovrappongono, quindi almeno {amount:.6g} di {field} conta più di una volta.</translation>
    </message>
    <message>
      <source>The example has room for at most {most} stations or districts.</source>
      <translation>L'esempio ha posto al massimo per {most} stazioni o quartieri.</translation>
    </message>
    <message>
      <source>Field {fields} has negative or infinite values, at {zones}. Correct them; if they are codes for missing data, such as -9999, make them NULL. If they are balances, such as net migration, say that the values are signed totals.</source>
      <translation>Il campo {fields} ha valori negativi o infiniti, in {zones}. Correggili; se sono codici di dato mancante, come -9999, rendili NULL. Se sono saldi, come quello migratorio, indica che i valori sono totali con segno.</translation>
    </message>
    <message>
      <source>Field {fields} has no value in any zone of the area.</source>
      <translation>Il campo {fields} non ha valori in nessuna zona dell'area.</translation>
    </message>
    <message>
      <source>{count} zone(s) have a NULL value in {fields}, which is treated as unknown, not as 0: {zones}.</source>
      <translation>{count} zona/e hanno un valore NULL in {fields}, trattato come ignoto e non come 0: {zones}.</translation>
    </message>
    <message>
      <source>{count} zone(s) or station(s) have no geometry or no cell, so their values are unplaced and not on the map: {zones}.</source>
      <translation>{count} zona/e o stazione/i non hanno geometria o celle, quindi i loro valori non sono collocati e non sono sulla mappa: {zones}.</translation>
    </message>
    <message>
      <source>Field {fields} has the value {value:.12g}, at {zones}. It is a usual code for missing data, and lies far from the other values. Make it NULL; if it is a real value, change it slightly.</source>
      <translation>Il campo {fields} ha il valore {value:.12g}, in {zones}. È un codice comune per i dati mancanti, ed è lontano dagli altri valori. Rendilo NULL; se è un valore reale, cambialo leggermente.</translation>
    </message>
    <message>
      <source>Covariate {names} has infinite values.</source>
      <translation>La covariata {names} ha valori infiniti.</translation>
    </message>
    <message>
      <source>Covariate {names} is constant, duplicated or collinear with others, and was dropped.</source>
      <translation>La covariata {names} è costante, duplicata o collineare con altre, ed è stata scartata.</translation>
    </message>
    <message>
      <source>Covariate {names} has gaps in {count} cell(s), which are treated as neutral.</source>
      <translation>La covariata {names} ha lacune in {count} cella/e, trattate come neutre.</translation>
    </message>
    <message>
      <source>{count} zone(s) with no value have land that borders no zone with a value, so that land is NoData: {zones}.</source>
      <translation>{count} zona/e senza valore hanno terreno che non confina con alcuna zona con un valore, quindi quel terreno è NoData: {zones}.</translation>
    </message>
    <message>
      <source>Zones with no value in {fields} were filled from their neighbours. That puts {amount:.6g} on the map, beyond the known totals.</source>
      <translation>Le zone senza valore in {fields} sono state integrate dalle vicine. Questo mette {amount:.6g} sulla mappa, oltre ai totali noti.</translation>
    </message>
    <message>
      <source>The denominator must be a number of 0 or more, and not 0 everywhere: see {zones}.</source>
      <translation>Il denominatore deve essere un numero pari o superiore a 0, e non 0 ovunque: vedi {zones}.</translation>
    </message>
    <message>
      <source>{count} zone(s) have a total but weights that are all 0, so it is spread without weights: {zones}.</source>
      <translation>{count} zona/e hanno un totale ma pesi tutti pari a 0, quindi è distribuito senza pesi: {zones}.</translation>
    </message>
    <message>
      <source>The means of overlapping zones cannot all be kept under the maximum: {zones} cannot agree with {others}.</source>
      <translation>Le medie delle zone sovrapposte non possono restare tutte sotto il massimo: {zones} non può concordare con {others}.</translation>
    </message>
    <message>
      <source>Whole numbers and parts of a whole need zones that lie apart or one inside another, but these cross or lack a value: {zones}. Use one set of boundaries, or read the totals as separate amounts.</source>
      <translation>Numeri interi e parti di un tutto richiedono zone separate o una dentro l'altra, ma queste si incrociano o non hanno valore: {zones}. Usa un solo insieme di confini, o leggi i totali come quantità separate.</translation>
    </message>
    <message>
      <source>Soft vicinities go with the Gaussian kernel only.</source>
      <translation>Gli intorni morbidi vanno solo con il kernel gaussiano.</translation>
    </message>
    <message>
      <source>The saved stream was made by an earlier version, which read these zones or weights differently. Its times and values were kept, and learnt again on the zones as they are now read. The effects of its covariates could not be kept.</source>
      <translation>Il flusso salvato proviene da una versione precedente, che leggeva queste zone o questi pesi in altro modo. I tempi e i valori sono stati conservati, e appresi di nuovo sulle zone come sono lette ora. Gli effetti delle sue covariate non si sono potuti conservare.</translation>
    </message>
    <message>
      <source>The saved stream was made by an earlier version, which read these zones or weights differently. Its times and values were kept, and learnt again on the zones as they are now read.</source>
      <translation>Il flusso salvato proviene da una versione precedente, che leggeva queste zone o questi pesi in altro modo. I tempi e i valori sono stati conservati, e appresi di nuovo sulle zone come sono lette ora.</translation>
    </message>
    <message>
      <source>Zones are numbered from 0 to {last}.</source>
      <translation>Le zone sono numerate da 0 a {last}.</translation>
    </message>
    <message>
      <source>These zones have two different values for one time: {zones}.</source>
      <translation>Queste zone hanno due valori diversi per lo stesso istante: {zones}.</translation>
    </message>
    <message>
      <source>The state file {path} does not exist.</source>
      <translation>Il file di stato {path} non esiste.</translation>
    </message>
    <message>
      <source>The state file {path} was written by a newer version. Update to read it.</source>
      <translation>Il file di stato {path} è stato scritto da una versione più recente. Aggiorna per leggerlo.</translation>
    </message>
    <message>
      <source>{path} is damaged, or is not a saved stream. It was left as it is.</source>
      <translation>{path} è danneggiato, o non è un flusso salvato. È stato lasciato com'è.</translation>
    </message>
    <message>
      <source>The saved stream belongs to other zones, cells, weights or fields. Use those that it was made with, or start a new stream.</source>
      <translation>Il flusso salvato appartiene ad altre zone, celle, pesi o campi. Usa quelli con cui è stato creato, o inizia un nuovo flusso.</translation>
    </message>
    <message>
      <source>A cell size of {size:g} gives {cells:.3g} cells, which is too many: they need about {needed:.3g} GB of memory, and {free:.3g} GB is available. A cell size of {coarser:g} would fit.</source>
      <translation>Una cella di {size:g} dà {cells:.3g} celle, che sono troppe: richiedono circa {needed:.3g} GB di memoria, e ne sono disponibili {free:.3g} GB. Una cella di {coarser:g} andrebbe bene.</translation>
    </message>
    <message>
      <source>At a cell size of {size:g} the shore is too long for the memory that is available. A cell size of {coarser:g} would fit.</source>
      <translation>Con una cella di {size:g} la costa è troppo lunga per la memoria disponibile. Una cella di {coarser:g} andrebbe bene.</translation>
    </message>
    <message>
      <source>{count} fields are too many; the limit is {limit}.</source>
      <translation>{count} campi sono troppi; il limite è {limit}.</translation>
    </message>
    <message>
      <source>Layer “{layer}” has {count:,} features, and the limit is {limit:,}. Filter or clip it to the area, or run one region at a time.</source>
      <translation>Il layer “{layer}” ha {count:,} elementi, e il limite è {limit:,}. Filtralo o ritaglialo sull'area, o elabora una regione alla volta.</translation>
    </message>
    <message>
      <source>Layer “{layer}” has {count:,} features with about {vertices:.2g} vertices, which are too many to hold at once in {free:.3g} GB of memory. Simplify them, use their centroids, or run one region at a time.</source>
      <translation>Il layer “{layer}” ha {count:,} elementi con circa {vertices:.2g} vertici, troppi da tenere insieme in {free:.3g} GB di memoria. Semplificali, usa i loro centroidi o elabora una regione alla volta.</translation>
    </message>
    <message>
      <source>Raster “{layer}” is too large: the limit is {limit:,} pixels with data, within {free:.3g} GB of memory. Clip it to the area, or take fewer bands.</source>
      <translation>Il raster “{layer}” è troppo grande: il limite è {limit:,} pixel con dati, entro {free:.3g} GB di memoria. Ritaglialo sull'area, o prendi meno bande.</translation>
    </message>
    <message>
      <source>A cell size of {size:g} gives {cells:.3g} cells, which is too many: the limit is {limit:.3g}. A cell size of {coarser:g} would fit.</source>
      <translation>Una cella di {size:g} dà {cells:.3g} celle, che sono troppe: il limite è {limit:.3g}. Una cella di {coarser:g} andrebbe bene.</translation>
    </message>
    <message>
      <source>The weights can hold only one set of features.</source>
      <translation>I pesi possono contenere un solo insieme di elementi.</translation>
    </message>
    <message>
      <source>The weights have negative or infinite values. Use 0 or NoData where nothing belongs.</source>
      <translation>I pesi hanno valori negativi o infiniti. Usa 0 o NoData dove non va posto nulla.</translation>
    </message>
    <message>
      <source>The values of features must be 0 or more, and finite: see {features}.</source>
      <translation>I valori degli elementi devono essere 0 o più, e finiti: vedi {features}.</translation>
    </message>
    <message>
      <source>A geometry is not a point, a line or a polygon.</source>
      <translation>Una geometria non è un punto, una linea o un poligono.</translation>
    </message>
    <message>
      <source>Features must be all points, all lines or all polygons.</source>
      <translation>Gli elementi devono essere tutti punti, tutti linee o tutti poligoni.</translation>
    </message>
    <message>
      <source>A feature has coordinates that are not finite.</source>
      <translation>Un elemento ha coordinate non finite.</translation>
    </message>
    <message>
      <source>log</source>
      <translation>logaritmica</translation>
    </message>
    <message>
      <source>fourth root</source>
      <translation>della radice quarta</translation>
    </message>
    <message>
      <source>square root</source>
      <translation>della radice quadrata</translation>
    </message>
    <message>
      <source>{scale} scale, tension {tension:g}, zone noise {noise:g}, station pull {pull:.2f}</source>
      <translation>scala {scale}, tensione {tension:g}, rumore di zona {noise:g}, attrazione delle stazioni {pull:.2f}</translation>
    </message>
    <message>
      <source>additive</source>
      <translation>additiva</translation>
    </message>
    <message>
      <source>{components} components need at least as many times, but there are {times}.</source>
      <translation>{components} componenti richiedono almeno altrettanti istanti, ma ce ne sono {times}.</translation>
    </message>
    <message>
      <source>Every site has the same series, so there is no pattern to map.</source>
      <translation>Tutti i siti hanno la stessa serie, quindi non c'è alcuno schema da mappare.</translation>
    </message>
    <message>
      <source>{sites} sites with {times} times need about {needed:.3g} GB of memory, which is more than is available. Use larger cells, or fewer times.</source>
      <translation>{sites} siti con {times} istanti richiedono circa {needed:.3g} GB di memoria, più di quella disponibile. Usa celle più grandi o meno istanti.</translation>
    </message>
    <message>
      <source>The number of nuclei must be from 2 to {sites}, the number of sites.</source>
      <translation>Il numero di nuclei deve essere tra 2 e {sites}, il numero di siti.</translation>
    </message>
    <message>
      <source>These times and this period allow 1 to {most} harmonics.</source>
      <translation>Questi istanti e questo periodo consentono da 1 a {most} armoniche.</translation>
    </message>
    <message>
      <source>No site has a reading of 0 or more to smooth.</source>
      <translation>Nessun sito ha una lettura pari o superiore a 0 da lisciare.</translation>
    </message>
    <message>
      <source>Smoothing in time needs at least three different times.</source>
      <translation>Il lisciamento nel tempo richiede almeno tre istanti diversi.</translation>
    </message>
    <message>
      <source>A series or a position has infinite values.</source>
      <translation>Una serie o una posizione ha valori infiniti.</translation>
    </message>
    <message>
      <source>Patterns need at least {least_times} times and {least_sites} sites with data, but there are {times} time(s) and {sites} site(s).</source>
      <translation>Gli schemi richiedono almeno {least_times} istanti e {least_sites} siti con dati, ma ci sono {times} istante/i e {sites} sito/i.</translation>
    </message>
    <message>
      <source>{count} site(s) have no data or no position, and get no scores: {zones}.</source>
      <translation>{count} sito/i non hanno dati o posizione, e non ricevono punteggi: {zones}.</translation>
    </message>
    <message>
      <source>{count} site(s) have missing readings, which were bridged from the times around them: {zones}.</source>
      <translation>{count} sito/i hanno letture mancanti, colmate dagli istanti vicini: {zones}.</translation>
    </message>
    <message>
      <source>Series with negative values cannot be scaled by their own mean: see {zones}.</source>
      <translation>Le serie con valori negativi non si possono scalare per la propria media: vedi {zones}.</translation>
    </message>
    <message>
      <source>A maximum goes with rates and means, not with totals.</source>
      <translation>Un massimo si usa con tassi e medie, non con totali.</translation>
    </message>
    <message>
      <source>The maximum must be one finite number.</source>
      <translation>Il massimo deve essere un solo numero finito.</translation>
    </message>
    <message>
      <source>Parts of a whole must be totals that are not signed.</source>
      <translation>Le parti di un tutto devono essere totali senza segno.</translation>
    </message>
    <message>
      <source>Whole numbers go with totals, not with rates and means.</source>
      <translation>I numeri interi si usano con i totali, non con tassi e medie.</translation>
    </message>
    <message>
      <source>The seed must be a whole number of 0 or more.</source>
      <translation>Il seme deve essere un numero intero di 0 o più.</translation>
    </message>
    <message>
      <source>The total field must be one of the fields, with its parts beside it, and must not be a part itself.</source>
      <translation>Il campo del totale deve essere uno dei campi, accanto alle sue parti, e non può essere esso stesso una parte.</translation>
    </message>
    <message>
      <source>Field {fields} is above the maximum of {maximum:g}, in {zones}. Correct the values, or raise the maximum.</source>
      <translation>Il campo {fields} supera il massimo di {maximum:g}, in {zones}. Correggi i valori o alza il massimo.</translation>
    </message>
    <message>
      <source>The parts {fields} add up to more than their total, {total}, in {zones}. Correct them, or leave out a part that another includes.</source>
      <translation>Le parti {fields} sommano a più del loro totale, {total}, in {zones}. Correggile, o tralascia una parte già inclusa in un'altra.</translation>
    </message>
    <message>
      <source>The rates of {fields} are all whole numbers below their denominator, so they look like counts. If they are, use “Map a Rate”, which divides them by it.</source>
      <translation>I tassi di {fields} sono tutti interi minori del loro denominatore, quindi sembrano conteggi. Se lo sono, usa “Mappa un tasso”, che li divide per esso.</translation>
    </message>
    <message>
      <source>The values of {fields} lie between 0 and 100, but the map reaches {peak:.5g}. If they are percentages, set the maximum (MAXIMUM) to 100.</source>
      <translation>I valori di {fields} sono tra 0 e 100, ma la mappa arriva a {peak:.5g}. Se sono percentuali, imposta il massimo (MAXIMUM) a 100.</translation>
    </message>
    <message>
      <source>Field {fields} has totals that are not whole, such as {value:.12g}, in {zones}. Whole numbers cannot add up to them: round the totals first.</source>
      <translation>Il campo {fields} ha totali non interi, come {value:.12g}, in {zones}. I numeri interi non possono darli come somma: arrotonda prima i totali.</translation>
    </message>
    <message>
      <source>Every row must have a time.</source>
      <translation>Ogni riga deve avere un istante.</translation>
    </message>
    <message>
      <source>Every row must have the position of a zone, counted from 0.</source>
      <translation>Ogni riga deve avere la posizione di una zona, contata da 0.</translation>
    </message>
    <message>
      <source>Several rows have the same time, for {zones}.</source>
      <translation>Più righe hanno lo stesso istante, per {zones}.</translation>
    </message>
    <message>
      <source>Part of the area has no place on the output's pixels. Check the output CRS and the reference raster.</source>
      <translation>Parte dell'area non ha posto sui pixel del risultato. Controlla il SR in uscita e il raster di riferimento.</translation>
    </message>
    <message>
      <source>The totals of overlapping zones contradict each other: {zones} cannot agree with {others}. Each total must count all that lies inside its zone. If they are separate amounts, which add, set how overlapping zones are read.</source>
      <translation>I totali delle zone sovrapposte si contraddicono: {zones} non può concordare con {others}. Ogni totale deve contare tutto ciò che sta nella sua zona. Se sono quantità separate, che si sommano, imposta come si leggono le zone sovrapposte.</translation>
    </message>
    <message>
      <source>{reason} This needs the Python package OSQP, which is not installed. To install it, close QGIS and run one command.
Windows, in the OSGeo4W Shell: python -m pip install --user --no-deps osqp jinja2 markupsafe
macOS, in Terminal: the same command, with the python inside QGIS.app/Contents/MacOS
Linux: python3 -m pip install --user --break-system-packages --no-deps osqp jinja2 markupsafe
Keep --no-deps: a second copy of numpy would break QGIS.</source>
      <translation>{reason} Serve il pacchetto Python OSQP, che non è installato. Per installarlo, chiudi QGIS ed esegui un comando.
Windows, nella OSGeo4W Shell: python -m pip install --user --no-deps osqp jinja2 markupsafe
macOS, nel Terminale: lo stesso comando, con il python in QGIS.app/Contents/MacOS
Linux: python3 -m pip install --user --break-system-packages --no-deps osqp jinja2 markupsafe
Mantieni --no-deps: una seconda copia di numpy danneggerebbe QGIS.</translation>
    </message>
    <message>
      <source>OSQP found no usable answer (status: {status}).</source>
      <translation>OSQP non ha trovato una risposta utilizzabile (stato: {status}).</translation>
    </message>
    <message>
      <source>The mask must hold only true and false.</source>
      <translation>La maschera deve contenere solo vero e falso.</translation>
    </message>
    <message>
      <source>The mask must have rows, columns and at least one cell.</source>
      <translation>La maschera deve avere righe, colonne e almeno una cella.</translation>
    </message>
    <message>
      <source>The origin must be finite.</source>
      <translation>L'origine deve essere finita.</translation>
    </message>
    <message>
      <source>No zone overlaps the area. Check that both layers have the right CRS.</source>
      <translation>Nessuna zona si sovrappone all'area. Controlla che entrambi i layer abbiano il SR giusto.</translation>
    </message>
    <message>
      <source>No station is near the area. The likely cause is a wrong CRS, or swapped x and y.</source>
      <translation>Nessuna stazione è vicina all'area. La causa probabile è un SR sbagliato, o x e y scambiate.</translation>
    </message>
    <message>
      <source>{count} station(s) lie outside the area, and serve the cells nearest to them if there are any: {zones}.</source>
      <translation>{count} stazione/i sono fuori dall'area, e servono le celle a loro più vicine, se ce ne sono: {zones}.</translation>
    </message>
    <message>
      <source>{count} stations share a position with another, so they share a catchment and their totals add: {zones}.</source>
      <translation>{count} stazioni hanno la stessa posizione di un'altra, quindi condividono un bacino e i loro totali si sommano: {zones}.</translation>
    </message>
    <message>
      <source>The area covers only part of {count} zone(s), and each whole total goes into that part: {zones}.</source>
      <translation>L'area copre solo in parte {count} zona/e, e ogni totale va per intero in quella parte: {zones}.</translation>
    </message>
    <message>
      <source>{count} antenna(s) have an azimuth outside 0 to 360, such as {value:g}. They are taken to have no bearing, and serve all directions: {zones}.</source>
      <translation>{count} antenna/e hanno un azimut fuori da 0–360, come {value:g}. Si intende che non abbiano direzione e che le servano tutte: {zones}.</translation>
    </message>
    <message>
      <source>Every cell must be a polygon with an area.</source>
      <translation>Ogni cella deve essere un poligono con un'area.</translation>
    </message>
    <message>
      <source>{count} zones overlap: {zones}. Each value was read as the mean of all that lies inside its zone. To read them otherwise, set how overlapping zones are read.</source>
      <translation>{count} zone si sovrappongono: {zones}. Ogni valore è stato letto come la media di tutto ciò che sta nella sua zona. Per leggerli in altro modo, imposta come si leggono le zone sovrapposte.</translation>
    </message>
    <message>
      <source>{count} zones overlap: {zones}. Their values were read as separate, and are averaged where they overlap. To read them otherwise, set how overlapping zones are read.</source>
      <translation>{count} zone si sovrappongono: {zones}. I loro valori sono stati letti come separati, e se ne fa la media dove si sovrappongono. Per leggerli in altro modo, imposta come si leggono le zone sovrapposte.</translation>
    </message>
    <message>
      <source>{count} zones overlap: {zones}. Each total was read as counting all that lies inside its zone. The totals of {field} add up to {added:.10g}, and the map holds {held:.10g}. To read them otherwise, set how overlapping zones are read.</source>
      <translation>{count} zone si sovrappongono: {zones}. Si è inteso che ogni totale conta tutto ciò che sta nella sua zona. I totali di {field} sommano a {added:.10g}, e la mappa contiene {held:.10g}. Per leggerli in altro modo, imposta come si leggono le zone sovrapposte.</translation>
    </message>
    <message>
      <source>{count} zones overlap: {zones}. Their totals were read as separate amounts, which add. The totals of {field} add up to {added:.10g}, and the map holds {held:.10g}. To read them otherwise, set how overlapping zones are read.</source>
      <translation>{count} zone si sovrappongono: {zones}. I loro totali sono stati letti come quantità separate, che si sommano. I totali di {field} sommano a {added:.10g}, e la mappa contiene {held:.10g}. Per leggerli in altro modo, imposta come si leggono le zone sovrapposte.</translation>
    </message>
    <message>
      <source>A geometry is neither a polygon nor a multipolygon.</source>
      <translation>Una geometria non è né un poligono né un multipoligono.</translation>
    </message>
    <message>
      <source>A polygon has coordinates that are not finite.</source>
      <translation>Un poligono ha coordinate non finite.</translation>
    </message>
    <message>
      <source>There is no polygon with an area.</source>
      <translation>Non c'è alcun poligono con un'area.</translation>
    </message>
    <message>
      <source>There must be at least one station, with finite coordinates.</source>
      <translation>Serve almeno una stazione, con coordinate finite.</translation>
    </message>
    <message>
      <source>A maximum range must be above 0.</source>
      <translation>Una portata massima deve essere maggiore di 0.</translation>
    </message>
    <message>
      <source>The area is too small to be seen with cells of this size.</source>
      <translation>L'area è troppo piccola per essere vista con celle di questa dimensione.</translation>
    </message>
    <message>
      <source>Labels must be whole numbers from 0 up, and -1 outside.</source>
      <translation>Le etichette devono essere numeri interi da 0 in su, e -1 all'esterno.</translation>
    </message>
    <message>
      <source>“zones” must be built with one of the Zones.from_ methods.</source>
      <translation>“zones” va costruito con uno dei metodi Zones.from_.</translation>
    </message>
    <message>
      <source>In “{layer}”, row {row} opens a quotation mark that is never closed.</source>
      <translation>In “{layer}”, la riga {row} apre delle virgolette che non vengono mai chiuse.</translation>
    </message>
    <message>
      <source>Position(s) {rows}</source>
      <translation>Posizione/i {rows}</translation>
    </message>
    <message>
      <source>{place}: “{value}” is ambiguous, since its separator could mark thousands or decimals. Remove the thousands separators, or convert the field to numbers.</source>
      <translation>{place}: “{value}” è ambiguo, perché il separatore può indicare le migliaia o i decimali. Togli i separatori delle migliaia, o converti il campo in numeri.</translation>
    </message>
    <message>
      <source>{place}: “{value}” is not a number, or not in the style of the other rows. Correct it, or make it NULL if it is unknown.</source>
      <translation>{place}: “{value}” non è un numero, o non è nello stile delle altre righe. Correggilo, o rendilo NULL se è ignoto.</translation>
    </message>
    <message>
      <source>The decimal separator must be a point or a comma.</source>
      <translation>Il separatore decimale deve essere un punto o una virgola.</translation>
    </message>
    <message>
      <source>{count} value(s) are marked as suppressed or missing, and count as unknown: {marks}. Write 0 where a mark means none.</source>
      <translation>{count} valore/i sono contrassegnati come soppressi o mancanti, e contano come sconosciuti: {marks}. Scrivi 0 dove un segno significa nessuno.</translation>
    </message>
    <message>
      <source>{count} value(s) carry a flag, as provisional figures do, and are used as they are: {marks}.</source>
      <translation>{count} valore/i hanno un contrassegno, come i dati provvisori, e sono usati così come sono: {marks}.</translation>
    </message>
    <message>
      <source>In “{layer}”, row(s) {rows} are titles, headings or notes, and not data.</source>
      <translation>In “{layer}”, la/e riga/he {rows} sono titoli, intestazioni o note, e non dati.</translation>
    </message>
    <message>
      <source>“{layer}” is not in UTF-8, and was read as {encoding}. If its names look wrong, save it as UTF-8. Numbers do not depend on it.</source>
      <translation>“{layer}” non è in UTF-8, ed è stato letto come {encoding}. Se i nomi sembrano errati, salvalo in UTF-8. I numeri non ne dipendono.</translation>
    </message>
    <message>
      <source>“{layer}” has no rows of data.</source>
      <translation>“{layer}” non ha righe di dati.</translation>
    </message>
    <message>
      <source>In “{layer}”, row(s) {rows} have more values than there are column names. Name every column, and put quotation marks round values that hold the separator.</source>
      <translation>In “{layer}”, la/e riga/he {rows} hanno più valori che nomi di colonna. Dai un nome a ogni colonna, e metti tra virgolette i valori che contengono il separatore.</translation>
    </message>
    <message>
      <source>“{layer}” has no sheet “{sheet}”. Its sheets are: {sheets}.</source>
      <translation>“{layer}” non ha il foglio “{sheet}”. I suoi fogli sono: {sheets}.</translation>
    </message>
    <message>
      <source>Several sheets of “{layer}” could be meant: {sheets}. Choose one of them.</source>
      <translation>Potrebbe trattarsi di più fogli di “{layer}”: {sheets}. Scegline uno.</translation>
    </message>
    <message>
      <source>“{layer}” cannot be read: it is damaged, locked by a password, or in an old format. Save it again as XLSX, ODS or CSV.</source>
      <translation>Impossibile leggere “{layer}”: è danneggiato, protetto da password o in un vecchio formato. Salvalo di nuovo come XLSX, ODS o CSV.</translation>
    </message>
    <message>
      <source>“{layer}” has no column {missing}. Its columns are: {names}.</source>
      <translation>“{layer}” non ha la colonna {missing}. Le sue colonne sono: {names}.</translation>
    </message>
    <message>
      <source>“{layer}”, column “{field}”, row(s) {rows}</source>
      <translation>“{layer}”, colonna “{field}”, riga/he {rows}</translation>
    </message>
    <message>
      <source>In “{layer}”, entry {number} holds the grand totals, and was left out.</source>
      <translation>In “{layer}”, la voce {number} contiene i totali generali, ed è stata esclusa.</translation>
    </message>
    <message>
      <source>In “{layer}”, entry {number} looks like a row of grand totals, and was left out. If it is a station, give it a position and a name of its own.</source>
      <translation>In “{layer}”, la voce {number} sembra una riga di totali generali, ed è stata esclusa. Se è una stazione, dalle una posizione e un nome proprio.</translation>
    </message>
    <message>
      <source>Zones that overlap cannot be solved in tiles, unless their totals are read as separate amounts. Choose a larger cell size, so that the map fits in memory.</source>
      <translation>Le zone sovrapposte non si possono risolvere a tasselli, a meno che i totali siano letti come quantità separate. Scegli celle più grandi, perché la mappa stia in memoria.</translation>
    </message>
    <message>
      <source>A spline with covariates or measurements cannot be solved in tiles. Choose a larger cell size, so that the map fits in memory.</source>
      <translation>Una spline con covariate o misure non si può risolvere a tasselli. Scegli celle più grandi, perché la mappa stia in memoria.</translation>
    </message>
  </context>
</TS>
