<?xml version="1.0" encoding="utf-8"?>
<!DOCTYPE TS>
<!-- Model-translated. No native speaker has checked it. -->
<TS version="2.1" language="es" sourcelanguage="en">
  <context>
    <name>css</name>
    <message>
      <source>pycnophylactic,dasymetric,areal interpolation,downscaling,disaggregation,density</source>
      <translation>picnofiláctico,dasimétrico,interpolación areal,reducción de escala,desagregación,densidad</translation>
    </message>
    <message>
      <source>The job ran out of memory. Choose a larger cell size, or fewer fields.</source>
      <translation>Se agotó la memoria. Elija celdas más grandes o menos campos.</translation>
    </message>
    <message>
      <source>A file cannot be read or written, so no output was changed: {reason}</source>
      <translation>No se puede leer o escribir un archivo, así que no se cambió ninguna salida: {reason}</translation>
    </message>
    <message>
      <source>Compare Methods</source>
      <translation>Comparar métodos</translation>
    </message>
    <message>
      <source>Ranks the methods on your own data: against a true fine map if you have one, or else by merging neighbouring zones and splitting them again.</source>
      <translation>Clasifica los métodos con sus propios datos: frente a un mapa fino verdadero, si lo tiene, o uniendo zonas vecinas y dividiéndolas de nuevo.</translation>
    </message>
    <message>
      <source>Example: choose the example grid and its field “truth”. Stations are drawn where the activity is, their totals go to each method, and the report shows which comes closest. With only totals, choose the zones and their field instead.</source>
      <translation>Ejemplo: elija la cuadrícula de ejemplo y su campo “truth”. Las estaciones se sortean donde hay actividad, sus totales pasan a cada método y el informe muestra cuál se acerca más. Si solo tiene totales, elija las zonas y su campo.</translation>
    </message>
    <message>
      <source>Grid or study area</source>
      <translation>Cuadrícula o área de estudio</translation>
    </message>
    <message>
      <source>With a true field, its features are the cells.</source>
      <translation>Con un campo de valores verdaderos, sus objetos son las celdas.</translation>
    </message>
    <message>
      <source>Field with the true amounts</source>
      <translation>Campo con las cantidades verdaderas</translation>
    </message>
    <message>
      <source>The true amount in each cell of the grid.</source>
      <translation>La cantidad verdadera en cada celda de la cuadrícula.</translation>
    </message>
    <message>
      <source>Stations or zones</source>
      <translation>Estaciones o zonas</translation>
    </message>
    <message>
      <source>With a true field, leave it empty to draw stations at random.</source>
      <translation>Con un campo de valores verdaderos, déjelo vacío para sortear las estaciones.</translation>
    </message>
    <message>
      <source>Field with the totals</source>
      <translation>Campo con los totales</translation>
    </message>
    <message>
      <source>Needed only when there is no true field.</source>
      <translation>Solo hace falta si no hay un campo de valores verdaderos.</translation>
    </message>
    <message>
      <source>Covariates: fields of the area</source>
      <translation>Covariables: campos del área</translation>
    </message>
    <message>
      <source>Used by the automatic model, and by one run of the published model.</source>
      <translation>Las usan el modelo automático y una ejecución del modelo publicado.</translation>
    </message>
    <message>
      <source>Number of stations</source>
      <translation>Número de estaciones</translation>
    </message>
    <message>
      <source>How many are drawn, in proportion to the true amounts.</source>
      <translation>Cuántas se sortean, en proporción a las cantidades verdaderas.</translation>
    </message>
    <message>
      <source>Repeats</source>
      <translation>Repeticiones</translation>
    </message>
    <message>
      <source>How many times stations are drawn, or zones are merged.</source>
      <translation>Cuántas veces se sortean las estaciones o se unen las zonas.</translation>
    </message>
    <message>
      <source>Smoothing λ</source>
      <translation>Suavizado λ</translation>
    </message>
    <message>
      <source>For the two spline methods. The report also shows other values.</source>
      <translation>Para los dos métodos de spline. El informe muestra también otros valores.</translation>
    </message>
    <message>
      <source>Cell size, in units of the output CRS</source>
      <translation>Tamaño de celda, en unidades del SRC de salida</translation>
    </message>
    <message>
      <source>Without a true field: the side of a new cell. Empty chooses one.</source>
      <translation>Sin un campo de valores verdaderos: el lado de una celda nueva. Si está vacío, se elige uno.</translation>
    </message>
    <message>
      <source>Scores</source>
      <translation>Puntuaciones</translation>
    </message>
    <message>
      <source>A table with one row for each method, best first.</source>
      <translation>Una tabla con una fila por método, empezando por el mejor.</translation>
    </message>
    <message>
      <source>Best method</source>
      <translation>Mejor método</translation>
    </message>
    <message>
      <source>Choose a grid with its true field, or stations or zones with their totals.</source>
      <translation>Elija una cuadrícula con su campo de valores verdaderos, o estaciones o zonas con sus totales.</translation>
    </message>
    <message>
      <source>Constrained Spatial Smoothing</source>
      <translation>Suavizado espacial restringido</translation>
    </message>
    <message>
      <source>Turns totals for stations or zones into a smooth, fine map. It keeps every total exactly, is never negative, and does not smooth across coasts or rivers.</source>
      <translation>Convierte los totales de estaciones o zonas en un mapa fino y suave. Conserva exactamente cada total, nunca es negativo y no suaviza a través de costas o ríos.</translation>
    </message>
    <message>
      <source>Example: run Create Example Data. Choose its stations, the field “traffic” and its grid, and press Run. Then add the example land cover, or “residents” and “workplaces” as covariates, for a sharper map.</source>
      <translation>Ejemplo: ejecute Crear datos de ejemplo. Elija sus estaciones, el campo “traffic” y su cuadrícula, y pulse Ejecutar. Añada luego la cobertura del suelo de ejemplo, o “residents” y “workplaces” como covariables, para un mapa más nítido.</translation>
    </message>
    <message>
      <source>The map is the smoothest surface that keeps every total and is never negative, found by ADMM on a finite-element mesh (Liu et al. 2019). Tension blends that paper's penalty with the pycnophylactic one of Tobler (1979). What the model leaves open was chosen by the marginal likelihood of the totals.</source>
      <translation>El mapa es la superficie más suave que conserva cada total y nunca es negativa, hallada con ADMM en una malla de elementos finitos (Liu et al. 2019). La tensión combina la penalización de ese artículo con la picnofiláctica de Tobler (1979). Lo que el modelo deja abierto se eligió por la verosimilitud marginal de los totales.</translation>
    </message>
    <message>
      <source>Give the targets 90% intervals</source>
      <translation>Dar a los destinos intervalos del 90%</translation>
    </message>
    <message>
      <source>Adds fields that end in _low and _high to the targets.</source>
      <translation>Añade a los destinos campos que terminan en _low y _high.</translation>
    </message>
    <message>
      <source>Model</source>
      <translation>Modelo</translation>
    </message>
    <message>
      <source>Automatic chooses the scale, the tension and the covariate effects from the totals, and logs its choice. The others fix one ingredient.</source>
      <translation>Automático elige a partir de los totales la escala, la tensión y los efectos de las covariables, y registra su elección. Los demás fijan un ingrediente.</translation>
    </message>
    <message>
      <source>Automatic</source>
      <translation>Automático</translation>
    </message>
    <message>
      <source>Additive, as published</source>
      <translation>Aditivo, tal como se publicó</translation>
    </message>
    <message>
      <source>Pycnophylactic (Tobler)</source>
      <translation>Picnofiláctico (Tobler)</translation>
    </message>
    <message>
      <source>Additive with tension</source>
      <translation>Aditivo con tensión</translation>
    </message>
    <message>
      <source>Multiplicative (log scale)</source>
      <translation>Multiplicativo (escala logarítmica)</translation>
    </message>
    <message>
      <source>Square-root scale</source>
      <translation>Escala de raíz cuadrada</translation>
    </message>
    <message>
      <source>Let the positions of stations inform the map</source>
      <translation>Usar la posición de las estaciones como información</translation>
    </message>
    <message>
      <source>If stations crowd where the density is high, the automatic model puts a little more near each.</source>
      <translation>Si las estaciones se concentran donde la densidad es alta, el modelo automático pone algo más cerca de cada una.</translation>
    </message>
    <message>
      <source>Solver</source>
      <translation>Solucionador</translation>
    </message>
    <message>
      <source>OSQP solves the same problem more slowly, as a check. It must be installed separately.</source>
      <translation>OSQP resuelve el mismo problema más despacio, como comprobación. Debe instalarse aparte.</translation>
    </message>
    <message>
      <source>Tolerance</source>
      <translation>Tolerancia</translation>
    </message>
    <message>
      <source>The solver stops when less than this share of the whole amount still moves.</source>
      <translation>El solucionador se detiene cuando aún se mueve menos de esta fracción de la cantidad total.</translation>
    </message>
    <message>
      <source>Most iterations</source>
      <translation>Máximo de iteraciones</translation>
    </message>
    <message>
      <source>Totals are exact and nothing is negative even if the solver stops early.</source>
      <translation>Los totales son exactos y nada es negativo aunque el solucionador se detenga antes.</translation>
    </message>
    <message>
      <source>Converged</source>
      <translation>Convergió</translation>
    </message>
    <message>
      <source>Iterations</source>
      <translation>Iteraciones</translation>
    </message>
    <message>
      <source>Downscale a Raster</source>
      <translation>Desagregar un ráster</translation>
    </message>
    <message>
      <source>Turns a coarse raster of totals or means, such as gridded population, emissions or rainfall, into a finer one. Every coarse pixel keeps its value exactly.</source>
      <translation>Convierte un ráster grueso de totales o medias, como población, emisiones o lluvia, en otro más fino. Cada píxel grueso conserva su valor exacto.</translation>
    </message>
    <message>
      <source>Example: with a factor of 10, people per 1 km pixel become people per 100 m pixel. Add buildings or land cover to put them where they live. For a density or for rainfall, say that the values are means.</source>
      <translation>Ejemplo: con un factor de 10, las personas por píxel de 1 km pasan a ser personas por píxel de 100 m. Añada edificios o cobertura del suelo para situarlas donde viven. Para una densidad o para la lluvia, indique que los valores son medias.</translation>
    </message>
    <message>
      <source>Coarse raster</source>
      <translation>Ráster grueso</translation>
    </message>
    <message>
      <source>In any CRS, degrees included. Each band is downscaled, and NoData stays NoData.</source>
      <translation>En cualquier SRC, incluso en grados. Se desagrega cada banda, y NoData sigue siendo NoData.</translation>
    </message>
    <message>
      <source>Fine pixels across each coarse one</source>
      <translation>Píxeles finos por lado de cada píxel grueso</translation>
    </message>
    <message>
      <source>4 turns each pixel into 4 × 4.</source>
      <translation>4 convierte cada píxel en 4 × 4.</translation>
    </message>
    <message>
      <source>Fine raster</source>
      <translation>Ráster fino</translation>
    </message>
    <message>
      <source>A GeoTIFF with the CRS, the extent and the bands of the coarse one.</source>
      <translation>Un GeoTIFF con el SRC, la extensión y las bandas del ráster grueso.</translation>
    </message>
    <message>
      <source>Largest relative miss of a total</source>
      <translation>Mayor desviación relativa de un total</translation>
    </message>
    <message>
      <source>Covariate effects, as JSON</source>
      <translation>Efectos de las covariables, en JSON</translation>
    </message>
    <message>
      <source>Zonal Statistics counts whole pixels by their centre, so on polygon zones it will seem to contradict the totals. The output “Zones with their check” has the exact sums.</source>
      <translation>Estadísticas de zona cuenta píxeles enteros según su centro, así que en zonas poligonales parecerá contradecir los totales. La salida “Zonas con su comprobación” tiene las sumas exactas.</translation>
    </message>
    <message>
      <source>{what}: from {low:g} to {high:g}, by field.</source>
      <translation>{what}: de {low:g} a {high:g}, según el campo.</translation>
    </message>
    <message>
      <source>{what} for {field}: {figure:g}</source>
      <translation>{what} para {field}: {figure:g}</translation>
    </message>
    <message>
      <source>Create Example Data</source>
      <translation>Crear datos de ejemplo</translation>
    </message>
    <message>
      <source>Makes a synthetic city with a coast, a river and an island, so that you can try the tools with no download.</source>
      <translation>Crea una ciudad sintética con una costa, un río y una isla, para probar las herramientas sin descargar nada.</translation>
    </message>
    <message>
      <source>Example: run it, then give its stations, their field “traffic” and its grid to Constrained Spatial Smoothing. Compare the result with the true map.</source>
      <translation>Ejemplo: ejecútelo y dé sus estaciones, su campo “traffic” y su cuadrícula a Suavizado espacial restringido. Compare el resultado con el mapa verdadero.</translation>
    </message>
    <message>
      <source>Number of districts</source>
      <translation>Número de distritos</translation>
    </message>
    <message>
      <source>Districts have the same traffic as the stations, and their residents.</source>
      <translation>Los distritos tienen el mismo tráfico que las estaciones, y sus residentes.</translation>
    </message>
    <message>
      <source>Example stations</source>
      <translation>Estaciones de ejemplo</translation>
    </message>
    <message>
      <source>Points with the traffic of a day, and of each hour.</source>
      <translation>Puntos con el tráfico de un día y de cada hora.</translation>
    </message>
    <message>
      <source>Example districts</source>
      <translation>Distritos de ejemplo</translation>
    </message>
    <message>
      <source>Polygons with their traffic and residents.</source>
      <translation>Polígonos con su tráfico y sus residentes.</translation>
    </message>
    <message>
      <source>Example outline</source>
      <translation>Contorno de ejemplo</translation>
    </message>
    <message>
      <source>The land: two river banks and an island.</source>
      <translation>La tierra: dos orillas de un río y una isla.</translation>
    </message>
    <message>
      <source>Example grid</source>
      <translation>Cuadrícula de ejemplo</translation>
    </message>
    <message>
      <source>Cells of 100 m, with covariates and the true traffic.</source>
      <translation>Celdas de 100 m, con covariables y el tráfico verdadero.</translation>
    </message>
    <message>
      <source>Example true map</source>
      <translation>Mapa verdadero de ejemplo</translation>
    </message>
    <message>
      <source>The traffic in each cell, which the estimators try to recover.</source>
      <translation>El tráfico de cada celda, que los estimadores intentan recuperar.</translation>
    </message>
    <message>
      <source>Example buildings</source>
      <translation>Edificios de ejemplo</translation>
    </message>
    <message>
      <source>Footprints with their kind and their floors. Some are not mapped.</source>
      <translation>Huellas con su tipo y sus plantas. Algunas no están cartografiadas.</translation>
    </message>
    <message>
      <source>Example roads</source>
      <translation>Calles de ejemplo</translation>
    </message>
    <message>
      <source>Streets and avenues.</source>
      <translation>Calles y avenidas.</translation>
    </message>
    <message>
      <source>Example land cover</source>
      <translation>Cobertura del suelo de ejemplo</translation>
    </message>
    <message>
      <source>Six classes on pixels of 25 m, with mistakes.</source>
      <translation>Seis clases en píxeles de 25 m, con errores.</translation>
    </message>
    <message>
      <source>Area-to-Point Kernel Regression</source>
      <translation>Regresión de núcleo de área a punto</translation>
    </message>
    <message>
      <source>Kriges totals from zones onto cells, at one time or along a stream of times. It measures straight distances, so it does not see rivers.</source>
      <translation>Lleva los totales de las zonas a las celdas por kriging, en un instante o a lo largo de un flujo de instantes. Mide distancias en línea recta, así que no ve los ríos.</translation>
    </message>
    <message>
      <source>Example: a table has one row for each station every ten minutes. Choose its time field to get one band for each time, even when stations miss a report. Save the state, and tomorrow's run resumes from it.</source>
      <translation>Ejemplo: una tabla tiene una fila por estación cada diez minutos. Elija su campo de tiempo para obtener una banda por instante, aunque falte algún envío. Guarde el estado, y la ejecución de mañana continuará desde él.</translation>
    </message>
    <message>
      <source>The map is an area-to-point kernel regression (Pozdnoukhov and Kaiser 2011), which in one batch is area-to-point kriging. Unless the raw answer was asked for, it was then projected so that it keeps every total and is never negative.</source>
      <translation>El mapa es una regresión de núcleo de área a punto (Pozdnoukhov y Kaiser 2011), que en un solo lote es kriging de área a punto. Salvo que se pidiera la respuesta bruta, se proyectó después para que conserve cada total y nunca sea negativo.</translation>
    </message>
    <message>
      <source>Vicinity</source>
      <translation>Vecindad</translation>
    </message>
    <message>
      <source>What a total is taken to cover.</source>
      <translation>Lo que se considera que cubre un total.</translation>
    </message>
    <message>
      <source>Hard: the zone itself</source>
      <translation>Rígida: la propia zona</translation>
    </message>
    <message>
      <source>Soft: a Gaussian around it</source>
      <translation>Suave: una gaussiana a su alrededor</translation>
    </message>
    <message>
      <source>Kernel</source>
      <translation>Núcleo</translation>
    </message>
    <message>
      <source>Automatic is exponential for hard vicinities, and Gaussian for soft ones.</source>
      <translation>Automático es exponencial para vecindades rígidas y gaussiano para las suaves.</translation>
    </message>
    <message>
      <source>Exponential</source>
      <translation>Exponencial</translation>
    </message>
    <message>
      <source>Gaussian</source>
      <translation>Gaussiano</translation>
    </message>
    <message>
      <source>Bandwidth, in units of the output CRS</source>
      <translation>Ancho de banda, en unidades del SRC de salida</translation>
    </message>
    <message>
      <source>How far the kernel reaches. Empty chooses it by cross-validation.</source>
      <translation>Hasta dónde llega el núcleo. Si está vacío, se elige por validación cruzada.</translation>
    </message>
    <message>
      <source>Raw answer</source>
      <translation>Respuesta bruta</translation>
    </message>
    <message>
      <source>Skips the last step that makes totals exact. Values can then be negative.</source>
      <translation>Omite el último paso, que hace exactos los totales. Los valores pueden ser entonces negativos.</translation>
    </message>
    <message>
      <source>Shards</source>
      <translation>Fragmentos</translation>
    </message>
    <message>
      <source>Without a time field: how many groups of neighbouring zones get a model of their own.</source>
      <translation>Sin campo de tiempo: cuántos grupos de zonas vecinas tienen su propio modelo.</translation>
    </message>
    <message>
      <source>Weight kept at each new time</source>
      <translation>Peso conservado en cada nuevo instante</translation>
    </message>
    <message>
      <source>Small values follow a changing city closely; 1 fits the mean of the whole stream.</source>
      <translation>Los valores pequeños siguen de cerca una ciudad que cambia; 1 ajusta la media de todo el flujo.</translation>
    </message>
    <message>
      <source>Most zones in the dictionary</source>
      <translation>Máximo de zonas en el diccionario</translation>
    </message>
    <message>
      <source>A stream's cost per sample grows with the square of this number.</source>
      <translation>El coste por muestra de un flujo crece con el cuadrado de este número.</translation>
    </message>
    <message>
      <source>Resume from this state</source>
      <translation>Continuar desde este estado</translation>
    </message>
    <message>
      <source>A state that an earlier run saved. It brings its own zones and kernel settings.</source>
      <translation>Un estado guardado por una ejecución anterior. Trae sus propias zonas y ajustes del núcleo.</translation>
    </message>
    <message>
      <source>Standard error</source>
      <translation>Error estándar</translation>
    </message>
    <message>
      <source>The kriging standard error of each cell, without a time field.</source>
      <translation>El error estándar de kriging de cada celda, sin campo de tiempo.</translation>
    </message>
    <message>
      <source>State of the stream</source>
      <translation>Estado del flujo</translation>
    </message>
    <message>
      <source>Lets a later run resume. It may be the file that this run resumed from.</source>
      <translation>Permite continuar más tarde. Puede ser el archivo desde el que continuó esta ejecución.</translation>
    </message>
    <message>
      <source>Bandwidth of the first field</source>
      <translation>Ancho de banda del primer campo</translation>
    </message>
    <message>
      <source>“{name}” cannot be used with a time field.</source>
      <translation>“{name}” no se puede usar con un campo de tiempo.</translation>
    </message>
    <message>
      <source>“{name}” needs a time field.</source>
      <translation>“{name}” necesita un campo de tiempo.</translation>
    </message>
    <message>
      <source>Bandwidth</source>
      <translation>Ancho de banda</translation>
    </message>
    <message>
      <source>Patched Estimation</source>
      <translation>Estimación por parches</translation>
    </message>
    <message>
      <source>Spreads each total evenly over its zone. Every total is kept, but the map steps at each boundary.</source>
      <translation>Reparte cada total de manera uniforme en su zona. Cada total se conserva, pero el mapa da un salto en cada límite.</translation>
    </message>
    <message>
      <source>Example: a district of 40 cells with 2,000 people gets 50 in each cell. With a buildings raster as weights, they go only where the buildings are.</source>
      <translation>Ejemplo: un distrito de 40 celdas con 2.000 personas recibe 50 en cada celda. Con un ráster de edificios como pesos, van solo donde hay edificios.</translation>
    </message>
    <message>
      <source>Each total was shared among the cells of its zone in proportion to their area, times any weights and covariate effects. This is the patched estimate of Liu et al. (2019).</source>
      <translation>Cada total se repartió entre las celdas de su zona en proporción a su área, por los pesos y efectos de covariables que hubiera. Es la estimación por parches de Liu et al. (2019).</translation>
    </message>
    <message>
      <source>Activity Patterns (Bagging Voronoi Treelets)</source>
      <translation>Patrones de actividad (Bagging Voronoi Treelets)</translation>
    </message>
    <message>
      <source>time series,treelets,components,land use,rhythm</source>
      <translation>series temporales,treelets,componentes,uso del suelo,ritmo</translation>
    </message>
    <message>
      <source>Finds the few time profiles that make up a series of maps, and maps how strong each one is: where the offices, the homes and the rush hours are.</source>
      <translation>Encuentra los pocos perfiles temporales que componen una serie de mapas, y cartografía la fuerza de cada uno: dónde están las oficinas, las viviendas y las horas punta.</translation>
    </message>
    <message>
      <source>Example: smooth the example stations' fields h00 to h23, and choose that raster here. The first pattern shows the offices, busy in working hours, and the second the homes.</source>
      <translation>Ejemplo: suavice los campos h00 a h23 de las estaciones de ejemplo y elija aquí ese ráster. El primer patrón muestra las oficinas, activas en horario laboral, y el segundo las viviendas.</translation>
    </message>
    <message>
      <source>Raster with one band for each time</source>
      <translation>Ráster con una banda por instante</translation>
    </message>
    <message>
      <source>Such as the estimators write. Give this or a layer, not both.</source>
      <translation>Como los que escriben los estimadores. Indique este o una capa, no ambos.</translation>
    </message>
    <message>
      <source>Or: layer of sites</source>
      <translation>O bien: capa de sitios</translation>
    </message>
    <message>
      <source>Points, cells or a table with x and y columns, with one field for each time.</source>
      <translation>Puntos, celdas o una tabla con columnas x e y, con un campo para cada instante.</translation>
    </message>
    <message>
      <source>Fields, in time order</source>
      <translation>Campos, en orden temporal</translation>
    </message>
    <message>
      <source>The time series of each site.</source>
      <translation>La serie temporal de cada sitio.</translation>
    </message>
    <message>
      <source>Number of patterns</source>
      <translation>Número de patrones</translation>
    </message>
    <message>
      <source>The patterns with the greatest variance are kept.</source>
      <translation>Se conservan los patrones de mayor varianza.</translation>
    </message>
    <message>
      <source>Scale each site by its own mean</source>
      <translation>Escalar cada sitio por su propia media</translation>
    </message>
    <message>
      <source>The patterns are then rhythms, such as day against night. Otherwise the first is often just how busy each site is.</source>
      <translation>Los patrones son entonces ritmos, como día frente a noche. Si no, el primero suele ser solo cuánta actividad tiene cada sitio.</translation>
    </message>
    <message>
      <source>Number of nuclei</source>
      <translation>Número de núcleos de Voronói</translation>
    </message>
    <message>
      <source>Fewer give smoother maps. Empty chooses the number with the least total average variance.</source>
      <translation>Con menos, los mapas son más suaves. Si está vacío, se elige el número con la menor varianza media total.</translation>
    </message>
    <message>
      <source>Replicates</source>
      <translation>Réplicas</translation>
    </message>
    <message>
      <source>How many random Voronoi maps are averaged.</source>
      <translation>Cuántos mapas de Voronói aleatorios se promedian.</translation>
    </message>
    <message>
      <source>Method</source>
      <translation>Método</translation>
    </message>
    <message>
      <source>Plain treelets ignore position, and serve as a baseline.</source>
      <translation>Las treelets simples ignoran la posición y sirven de referencia.</translation>
    </message>
    <message>
      <source>Bagging Voronoi treelets</source>
      <translation>Treelets con bagging de Voronói</translation>
    </message>
    <message>
      <source>Plain treelets</source>
      <translation>Treelets simples</translation>
    </message>
    <message>
      <source>Smooth each series in time first</source>
      <translation>Suavizar antes cada serie en el tiempo</translation>
    </message>
    <message>
      <source>Fits a periodic Fourier basis, leaving out missing and negative readings. Names that are dates give uneven times.</source>
      <translation>Ajusta una base de Fourier periódica, omitiendo las lecturas ausentes y negativas. Los nombres que son fechas dan tiempos irregulares.</translation>
    </message>
    <message>
      <source>Number of harmonics</source>
      <translation>Número de armónicos</translation>
    </message>
    <message>
      <source>For smoothing in time. Empty chooses it from the mean power spectrum.</source>
      <translation>Para el suavizado en el tiempo. Si está vacío, se elige según el espectro de potencia medio.</translation>
    </message>
    <message>
      <source>Period</source>
      <translation>Periodo</translation>
    </message>
    <message>
      <source>For smoothing in time: in hours if the names are dates, and otherwise in steps. Empty means the whole series.</source>
      <translation>Para el suavizado en el tiempo: en horas si los nombres son fechas, y si no en pasos. Vacío significa toda la serie.</translation>
    </message>
    <message>
      <source>Sites with scores</source>
      <translation>Sitios con puntuaciones</translation>
    </message>
    <message>
      <source>Each site with score_1, score_2 and so on. A score of 0 is the average site.</source>
      <translation>Cada sitio con score_1, score_2, etc. Una puntuación de 0 es el sitio medio.</translation>
    </message>
    <message>
      <source>Time profiles</source>
      <translation>Perfiles temporales</translation>
    </message>
    <message>
      <source>A table with one row for each time, and basis_1, basis_2 and so on.</source>
      <translation>Una tabla con una fila por instante, y basis_1, basis_2, etc.</translation>
    </message>
    <message>
      <source>Score maps</source>
      <translation>Mapas de puntuaciones</translation>
    </message>
    <message>
      <source>One band for each pattern.</source>
      <translation>Una banda por patrón.</translation>
    </message>
    <message>
      <source>Choose either a raster with one band for each time, or a layer and its fields.</source>
      <translation>Elija un ráster con una banda por instante, o bien una capa y sus campos.</translation>
    </message>
    <message>
      <source>Each series was smoothed with {count} harmonic(s).</source>
      <translation>Cada serie se suavizó con {count} armónico(s).</translation>
    </message>
    <message>
      <source>{count} nuclei gave the least total average variance.</source>
      <translation>{count} núcleos dieron la menor varianza media total.</translation>
    </message>
    <message>
      <source>The share of the variance in each pattern: {shares}.</source>
      <translation>La fracción de la varianza en cada patrón: {shares}.</translation>
    </message>
    <message>
      <source>Map a Rate</source>
      <translation>Cartografiar una tasa</translation>
    </message>
    <message>
      <source>rate,incidence,mortality,prevalence,empirical Bayes,disease mapping</source>
      <translation>tasa,incidencia,mortalidad,prevalencia,Bayes empírico,mapas de enfermedades</translation>
    </message>
    <message>
      <source>Maps cases over population, such as deaths per 1,000 births. A rate from small numbers is mostly chance, so it is shrunk towards its neighbours' rates, and each zone gets a 90% interval.</source>
      <translation>Cartografía casos sobre población, como muertes por 1000 nacimientos. Una tasa de números pequeños es sobre todo azar, por lo que se acerca a las tasas vecinas, y cada zona recibe un intervalo del 90%.</translation>
    </message>
    <message>
      <source>Example: a county with no deaths in 400 births is not safer than its neighbours. It gets about their rate, with a wide interval. A city keeps nearly its own.</source>
      <translation>Ejemplo: un condado sin muertes en 400 nacimientos no es más seguro que sus vecinos. Recibe más o menos su tasa, con un intervalo amplio. Una ciudad conserva casi la suya.</translation>
    </message>
    <message>
      <source>Zones</source>
      <translation>Zonas</translation>
    </message>
    <message>
      <source>Polygons, or points with a study area.</source>
      <translation>Polígonos, o puntos con un área de estudio.</translation>
    </message>
    <message>
      <source>Field with the cases</source>
      <translation>Campo con los casos</translation>
    </message>
    <message>
      <source>What is counted, such as deaths. NULL means unknown.</source>
      <translation>Lo que se cuenta, como muertes. NULL significa desconocido.</translation>
    </message>
    <message>
      <source>Field with the population</source>
      <translation>Campo con la población</translation>
    </message>
    <message>
      <source>What the cases are out of, such as births, residents or person-years.</source>
      <translation>Sobre qué se cuentan los casos, como nacimientos, residentes o personas-año.</translation>
    </message>
    <message>
      <source>Rate per</source>
      <translation>Tasa por</translation>
    </message>
    <message>
      <source>1,000 gives cases per 1,000, and 100 a percentage.</source>
      <translation>1000 da casos por 1000, y 100 un porcentaje.</translation>
    </message>
    <message>
      <source>Shrink small numbers towards their neighbours</source>
      <translation>Acercar los números pequeños a sus vecinos</translation>
    </message>
    <message>
      <source>Without it, each zone keeps its own rate.</source>
      <translation>Sin ello, cada zona conserva su propia tasa.</translation>
    </message>
    <message>
      <source>Zones with their rates</source>
      <translation>Zonas con sus tasas</translation>
    </message>
    <message>
      <source>Each zone with its rate (rate_est), the ends of its 90% interval (rate_low, rate_high), and its own cases over its population (rate_raw).</source>
      <translation>Cada zona con su tasa (rate_est), los extremos de su intervalo del 90% (rate_low, rate_high) y sus propios casos sobre su población (rate_raw).</translation>
    </message>
    <message>
      <source>Rate of all zones together</source>
      <translation>Tasa de todas las zonas juntas</translation>
    </message>
    <message>
      <source>“{name}” must be above 0.</source>
      <translation>“{name}” debe ser mayor que 0.</translation>
    </message>
    <message>
      <source>The cases and the population must be different fields.</source>
      <translation>Los casos y la población deben ser campos distintos.</translation>
    </message>
    <message>
      <source>Spatial Spline Smoothing</source>
      <translation>Suavizado con splines espaciales</translation>
    </message>
    <message>
      <source>Fits a smooth surface that respects coasts and holes. It does not keep each total; for that, use Constrained Spatial Smoothing.</source>
      <translation>Ajusta una superficie suave que respeta costas y agujeros. No conserva cada total; para eso, use Suavizado espacial restringido.</translation>
    </message>
    <message>
      <source>Example: with 200 water temperatures in a lake, choose the lake as the area and fit to “Measurements at the points”. The surface goes around headlands, not through them.</source>
      <translation>Ejemplo: con 200 temperaturas del agua en un lago, elija el lago como área y ajuste a “Mediciones en los puntos”. La superficie rodea los cabos, sin atravesarlos.</translation>
    </message>
    <message>
      <source>The surface is a spatial spline regression (Sangalli, Ramsay and Ramsay 2013): a least-squares fit on a finite-element mesh, with a penalty λ on its squared Laplacian. It does not keep each total.</source>
      <translation>La superficie es una regresión con splines espaciales (Sangalli, Ramsay y Ramsay 2013): mínimos cuadrados en una malla de elementos finitos, con una penalización λ sobre el cuadrado de su laplaciano. No conserva cada total.</translation>
    </message>
    <message>
      <source>Fit to</source>
      <translation>Ajustar a</translation>
    </message>
    <message>
      <source>The first two smooth the patched estimate of totals. The third treats the fields as readings at the points, which may be negative.</source>
      <translation>Las dos primeras suavizan la estimación por parches de los totales. La tercera trata los campos como lecturas en los puntos, que pueden ser negativas.</translation>
    </message>
    <message>
      <source>The patched estimate in every cell (SSR 2)</source>
      <translation>La estimación por parches en cada celda (SSR 2)</translation>
    </message>
    <message>
      <source>The patched estimate at the stations (SSR 1)</source>
      <translation>La estimación por parches en las estaciones (SSR 1)</translation>
    </message>
    <message>
      <source>Measurements at the points</source>
      <translation>Mediciones en los puntos</translation>
    </message>
    <message>
      <source>Larger is smoother; lengths count in cells. Empty chooses it by generalised cross-validation for measurements, and otherwise by the size of the zones.</source>
      <translation>Cuanto mayor, más suave; las longitudes se cuentan en celdas. Si está vacío, se elige por validación cruzada generalizada para las mediciones, y si no por el tamaño de las zonas.</translation>
    </message>
    <message>
      <source>Finite elements</source>
      <translation>Elementos finitos</translation>
    </message>
    <message>
      <source>Quadratic elements give a surface with fewer facets.</source>
      <translation>Los elementos cuadráticos dan una superficie con menos facetas.</translation>
    </message>
    <message>
      <source>Linear</source>
      <translation>Lineales</translation>
    </message>
    <message>
      <source>Quadratic</source>
      <translation>Cuadráticos</translation>
    </message>
    <message>
      <source>Smoothing λ of the first field</source>
      <translation>Suavizado λ del primer campo</translation>
    </message>
    <message>
      <source>Transfer Totals to Other Features</source>
      <translation>Transferir totales a otros objetos</translation>
    </message>
    <message>
      <source>Moves totals from one set of areas to another: districts to postcodes, precincts to blocks, or census areas to buildings or addresses.</source>
      <translation>Traslada totales de un conjunto de áreas a otro: de distritos a códigos postales, de secciones a manzanas, o de áreas censales a edificios o direcciones.</translation>
    </message>
    <message>
      <source>A polygon gets what lies inside it. With a weight, and for lines or points, each total goes wholly to the targets in its zone. What no target takes is stated.</source>
      <translation>Un polígono recibe lo que hay en su interior. Con un peso, y para líneas o puntos, cada total va entero a los destinos de su zona. Se indica lo que ningún destino recibe.</translation>
    </message>
    <message>
      <source>Example: choose the example districts and their field “residents”, the example buildings as targets, and “floors” as their weight.</source>
      <translation>Ejemplo: elija los distritos de ejemplo y su campo “residents”, los edificios de ejemplo como destinos y “floors” como su peso.</translation>
    </message>
    <message>
      <source>Features that get the totals</source>
      <translation>Objetos que reciben los totales</translation>
    </message>
    <message>
      <source>Polygons, lines or points, in any CRS, or a table with x and y columns.</source>
      <translation>Polígonos, líneas o puntos, en cualquier SRC, o una tabla con columnas x e y.</translation>
    </message>
    <message>
      <source>Field with each target's weight</source>
      <translation>Campo con el peso de cada destino</translation>
    </message>
    <message>
      <source>Such as residents or floor area. A target in two zones counts in each by its part.</source>
      <translation>Como residentes o superficie construida. Un destino en dos zonas cuenta en cada una por su parte.</translation>
    </message>
    <message>
      <source>Within each zone</source>
      <translation>Dentro de cada zona</translation>
    </message>
    <message>
      <source>Automatic shares in proportion among weights, lines and points, and smoothly among plain polygons. Smoothly, more goes to the side of a denser neighbour.</source>
      <translation>Automático reparte en proporción entre pesos, líneas y puntos, y suavemente entre polígonos sin peso. Suavemente, va más hacia el lado de un vecino más denso.</translation>
    </message>
    <message>
      <source>Smoothly</source>
      <translation>Suavemente</translation>
    </message>
    <message>
      <source>In proportion</source>
      <translation>En proporción</translation>
    </message>
    <message>
      <source>Targets with their totals</source>
      <translation>Destinos con sus totales</translation>
    </message>
    <message>
      <source>The targets as they are, with the estimate (_est) and the share of each that the zones cover (covered).</source>
      <translation>Los destinos tal como son, con la estimación (_est) y la fracción de cada uno que cubren las zonas (covered).</translation>
    </message>
    <message>
      <source>Amount that no target takes</source>
      <translation>Cantidad que ningún destino recibe</translation>
    </message>
    <message>
      <source>Amount put into zones with no total</source>
      <translation>Cantidad puesta en zonas sin total</translation>
    </message>
    <message>
      <source>Layer “{layer}”: {count} target(s) lie in no zone with a value, and are NULL: {ids}.</source>
      <translation>Capa “{layer}”: {count} destino(s) no están en ninguna zona con valor, y son NULL: {ids}.</translation>
    </message>
    <message>
      <source>The Python package {name} cannot be loaded. Install the plugin from its zip, in a QGIS that has numpy, scipy and GDAL (OSGeo4W and Debian: python3-scipy).</source>
      <translation>No se puede cargar el paquete de Python {name}. Instale el complemento desde su zip, en un QGIS que tenga numpy, scipy y GDAL (OSGeo4W y Debian: python3-scipy).</translation>
    </message>
    <message>
      <source>What may explain the density, such as residents or land use. Text fields are categories. Their effects are learnt from the totals.</source>
      <translation>Lo que puede explicar la densidad, como los residentes o el uso del suelo. Los campos de texto son categorías. Sus efectos se aprenden de los totales.</translation>
    </message>
    <message>
      <source>Weights: buildings, addresses or roads</source>
      <translation>Pesos: edificios, direcciones o calles</translation>
    </message>
    <message>
      <source>Points, lines or polygons, taken at their word: each total is shared by their count, length or area, and nothing is placed elsewhere. They multiply any raster of weights.</source>
      <translation>Puntos, líneas o polígonos, tomados al pie de la letra: cada total se reparte según su número, longitud o área, y nada se sitúa en otro lugar. Multiplican cualquier ráster de pesos.</translation>
    </message>
    <message>
      <source>Field with each feature's weight</source>
      <translation>Campo con el peso de cada objeto</translation>
    </message>
    <message>
      <source>Such as floor area or residents. Each value is shared over its feature.</source>
      <translation>Como superficie construida o residentes. Cada valor se reparte sobre su objeto.</translation>
    </message>
    <message>
      <source>Weights or mask</source>
      <translation>Pesos o máscara</translation>
    </message>
    <message>
      <source>A raster that scales the density, such as built-up area. Nothing is placed where it is 0 or NoData.</source>
      <translation>Un ráster que escala la densidad, como la superficie construida. No se coloca nada donde es 0 o SinDatos.</translation>
    </message>
    <message>
      <source>Covariates: vector layers</source>
      <translation>Covariables: capas vectoriales</translation>
    </message>
    <message>
      <source>Each layer's count, length or area is one covariate, whose effect is learnt from the totals.</source>
      <translation>El número, la longitud o el área de cada capa es una covariable, cuyo efecto se aprende de los totales.</translation>
    </message>
    <message>
      <source>Covariates: rasters</source>
      <translation>Covariables: rásteres</translation>
    </message>
    <message>
      <source>Rasters in any CRS and resolution. Each band is averaged onto the cells as one covariate.</source>
      <translation>Rásteres en cualquier SRC y resolución. Cada banda se promedia sobre las celdas como una covariable.</translation>
    </message>
    <message>
      <source>Land cover: raster of classes</source>
      <translation>Cobertura del suelo: ráster de clases</translation>
    </message>
    <message>
      <source>Class codes, in any CRS and resolution. Each class's density is learnt from the totals.</source>
      <translation>Códigos de clase, en cualquier SRC y resolución. La densidad de cada clase se aprende de los totales.</translation>
    </message>
    <message>
      <source>Classes: vector layer</source>
      <translation>Clases: capa vectorial</translation>
    </message>
    <message>
      <source>Land use, roads or buildings, with a field that gives each feature's class.</source>
      <translation>Usos del suelo, calles o edificios, con un campo que da la clase de cada objeto.</translation>
    </message>
    <message>
      <source>Field with each feature's class</source>
      <translation>Campo con la clase de cada objeto</translation>
    </message>
    <message>
      <source>Codes or names.</source>
      <translation>Códigos o nombres.</translation>
    </message>
    <message>
      <source>From class</source>
      <translation>Desde la clase</translation>
    </message>
    <message>
      <source>To class</source>
      <translation>Hasta la clase</translation>
    </message>
    <message>
      <source>Weight</source>
      <translation>Peso</translation>
    </message>
    <message>
      <source>Known weights of classes</source>
      <translation>Pesos conocidos de las clases</translation>
    </message>
    <message>
      <source>Each row gives a range of codes, or a name, and its weight. 0 excludes those classes, and other weights fix the ratios among those listed. The rest are learnt.</source>
      <translation>Cada fila da un rango de códigos, o un nombre, y su peso. 0 excluye esas clases, y los demás pesos fijan las proporciones entre las indicadas. El resto se aprende.</translation>
    </message>
    <message>
      <source>Classes with their density</source>
      <translation>Clases con su densidad</translation>
    </message>
    <message>
      <source>A table of each class with its name, its extent, its amount and its density.</source>
      <translation>Una tabla de cada clase con su nombre, su extensión, su cantidad y su densidad.</translation>
    </message>
    <message>
      <source>“{name}” needs a raster or a layer of classes.</source>
      <translation>“{name}” necesita un ráster o una capa de clases.</translation>
    </message>
    <message>
      <source>Layer “{layer}” has no field {missing}. Its fields are: {names}. If these look wrong, or the dialog offers others, add the file with Add Delimited Text Layer and set its delimiter, encoding and header there.</source>
      <translation>La capa “{layer}” no tiene el campo {missing}. Sus campos son: {names}. Si parecen erróneos, o el diálogo ofrece otros, añada el archivo con Añadir capa de texto delimitado y fije allí su delimitador, codificación y encabezado.</translation>
    </message>
    <message>
      <source>Layer “{layer}” holds lines, but points or polygons are needed.</source>
      <translation>La capa “{layer}” contiene líneas, pero se necesitan puntos o polígonos.</translation>
    </message>
    <message>
      <source>“{name}” needs “{other}”.</source>
      <translation>“{name}” necesita “{other}”.</translation>
    </message>
    <message>
      <source>Stations need a study area or a grid, to say where their catchments end.</source>
      <translation>Las estaciones necesitan un área de estudio o una cuadrícula que diga dónde terminan sus áreas de servicio.</translation>
    </message>
    <message>
      <source>“{name}” gives class {code} more than one weight. Both ends of each row are included.</source>
      <translation>“{name}” da a la clase {code} más de un peso. Se incluyen los dos extremos de cada fila.</translation>
    </message>
    <message>
      <source>“{name}” lists classes that are not in the area: {rows}.</source>
      <translation>“{name}” indica clases que no están en el área: {rows}.</translation>
    </message>
    <message>
      <source>Each row of “{name}” needs a first class, a last class that is no lower, and a weight of 0 or more. This one is: {row}.</source>
      <translation>Cada fila de “{name}” necesita una primera clase, una última que no sea menor y un peso de 0 o más. Esta es: {row}.</translation>
    </message>
    <message>
      <source>Tile size, in cells</source>
      <translation>Tamaño de tesela, en celdas</translation>
    </message>
    <message>
      <source>Solves the map in tiles about this many cells wide. Leave it empty: tiling starts by itself for a very large map.</source>
      <translation>Resuelve el mapa en teselas de aproximadamente este número de celdas de ancho. Déjelo vacío: con un mapa muy grande el teselado empieza solo.</translation>
    </message>
    <message>
      <source>Dask scheduler</source>
      <translation>Planificador de Dask</translation>
    </message>
    <message>
      <source>The address of a Dask scheduler that you trust, such as tcp://host:8786. Empty means this machine.</source>
      <translation>La dirección de un planificador de Dask de confianza, como tcp://host:8786. Vacío significa este equipo.</translation>
    </message>
    <message>
      <source>Random seed</source>
      <translation>Semilla aleatoria</translation>
    </message>
    <message>
      <source>The same seed gives the same result.</source>
      <translation>La misma semilla da el mismo resultado.</translation>
    </message>
    <message>
      <source>Study area or grid (needed for stations)</source>
      <translation>Área de estudio o cuadrícula (necesaria para estaciones)</translation>
    </message>
    <message>
      <source>Study area</source>
      <translation>Área de estudio</translation>
    </message>
    <message>
      <source>Polygons: an outline, or a ready grid of squares or hexagons. Holes and gaps, such as rivers, are barriers.</source>
      <translation>Polígonos: un contorno, o una cuadrícula ya hecha de cuadrados o hexágonos. Los agujeros y huecos, como los ríos, son barreras.</translation>
    </message>
    <message>
      <source>Amount per cell</source>
      <translation>Cantidad por celda</translation>
    </message>
    <message>
      <source>Per km²</source>
      <translation>Por km²</translation>
    </message>
    <message>
      <source>Per hectare</source>
      <translation>Por hectárea</translation>
    </message>
    <message>
      <source>Per km² of land</source>
      <translation>Por km² de tierra</translation>
    </message>
    <message>
      <source>Per hectare of land</source>
      <translation>Por hectárea de tierra</translation>
    </message>
    <message>
      <source>The side of a new cell, usually in metres. Leave it empty for a round size that suits the zones, or to use a grid's own cells.</source>
      <translation>El lado de una celda nueva, normalmente en metros. Déjelo vacío para un tamaño redondo adecuado a las zonas, o para usar las celdas de una cuadrícula.</translation>
    </message>
    <message>
      <source>The cell size must be above 0. Leave it empty to have one chosen.</source>
      <translation>El tamaño de celda debe ser mayor que 0. Déjelo vacío para que se elija uno.</translation>
    </message>
    <message>
      <source>Output CRS</source>
      <translation>SRC de salida</translation>
    </message>
    <message>
      <source>Empty means that of the area or the zones if it is projected, and otherwise a local equal-area CRS in metres.</source>
      <translation>Vacío significa el del área o las zonas, si es proyectado; si no, un SRC local equiárea en metros.</translation>
    </message>
    <message>
      <source>Match the grid of this raster</source>
      <translation>Usar la cuadrícula de este ráster</translation>
    </message>
    <message>
      <source>The output raster takes its CRS, pixels and extent.</source>
      <translation>El ráster de salida toma su SRC, sus píxeles y su extensión.</translation>
    </message>
    <message>
      <source>Cells</source>
      <translation>Celdas</translation>
    </message>
    <message>
      <source>Detect uses the features of the area if they form a grid and no cell size is given, and otherwise makes a new grid.</source>
      <translation>Detectar usa los objetos del área si forman una cuadrícula y no se da un tamaño de celda; si no, crea una cuadrícula nueva.</translation>
    </message>
    <message>
      <source>Detect</source>
      <translation>Detectar</translation>
    </message>
    <message>
      <source>The features of the area</source>
      <translation>Los objetos del área</translation>
    </message>
    <message>
      <source>A new square grid</source>
      <translation>Una cuadrícula nueva de cuadrados</translation>
    </message>
    <message>
      <source>Units of the raster</source>
      <translation>Unidades del ráster</translation>
    </message>
    <message>
      <source>A density is the amount over the true area of the whole pixel, or over only its land, so that the map does not fade along coasts. Vector outputs always hold amounts.</source>
      <translation>Una densidad es la cantidad sobre el área real de todo el píxel, o solo sobre su tierra, para que el mapa no se desvanezca en las costas. Las salidas vectoriales siempre contienen cantidades.</translation>
    </message>
    <message>
      <source>Target polygons</source>
      <translation>Polígonos de destino</translation>
    </message>
    <message>
      <source>Other polygons on which to total the map, such as postcodes. They may overlap. Unless you name a file for the result, it is a temporary layer.</source>
      <translation>Otros polígonos sobre los que totalizar el mapa, como códigos postales. Pueden solaparse. Si no indica un archivo para el resultado, será una capa temporal.</translation>
    </message>
    <message>
      <source>The targets with their totals go to a temporary file, which QGIS deletes as it exits. To keep them, give {key} a file.</source>
      <translation>Los destinos con sus totales van a un archivo temporal, que QGIS borra al salir. Para conservarlos, dé un archivo a {key}.</translation>
    </message>
    <message>
      <source>Fine map</source>
      <translation>Mapa fino</translation>
    </message>
    <message>
      <source>A GeoTIFF with one named band for each field, and NoData outside the area.</source>
      <translation>Un GeoTIFF con una banda con nombre por cada campo, y SinDatos fuera del área.</translation>
    </message>
    <message>
      <source>Cells as polygons</source>
      <translation>Celdas como polígonos</translation>
    </message>
    <message>
      <source>One polygon for each cell, with the amounts in fields that end in _est. A grid keeps its attributes.</source>
      <translation>Un polígono por celda, con las cantidades en campos que terminan en _est. Una cuadrícula conserva sus atributos.</translation>
    </message>
    <message>
      <source>Zones with their check</source>
      <translation>Zonas con su comprobación</translation>
    </message>
    <message>
      <source>Each zone or catchment, with what the map holds there (_est) and its difference from the total (_diff).</source>
      <translation>Cada zona o área de servicio, con lo que el mapa contiene allí (_est) y su diferencia con el total (_diff).</translation>
    </message>
    <message>
      <source>The target polygons, with the estimate (_est) and the share of each that the map covers (covered). Targets that are given always get this layer.</source>
      <translation>Los polígonos de destino, con la estimación (_est) y la fracción de cada uno que cubre el mapa (covered). Si se dan destinos, siempre se crea esta capa.</translation>
    </message>
    <message>
      <source>Relative uncertainty</source>
      <translation>Incertidumbre relativa</translation>
    </message>
    <message>
      <source>Half the width of each cell's 90% interval, over its estimate: 0.5 is ± 50%.</source>
      <translation>La mitad de la anchura del intervalo del 90% de cada celda, sobre su estimación: 0,5 es ± 50%.</translation>
    </message>
    <message>
      <source>Lower end of the 90% interval</source>
      <translation>Extremo inferior del intervalo del 90%</translation>
    </message>
    <message>
      <source>About nine cells in ten have their true value between the two ends.</source>
      <translation>Unas nueve de cada diez celdas tienen su valor verdadero entre los dos extremos.</translation>
    </message>
    <message>
      <source>Upper end of the 90% interval</source>
      <translation>Extremo superior del intervalo del 90%</translation>
    </message>
    <message>
      <source>Report</source>
      <translation>Informe</translation>
    </message>
    <message>
      <source>One HTML file that opens offline, with maps, figures, warnings and the method.</source>
      <translation>Un solo archivo HTML que se abre sin conexión, con mapas, cifras, avisos y el método.</translation>
    </message>
    <message>
      <source>Amount that found no cell</source>
      <translation>Cantidad que no encontró celda</translation>
    </message>
    <message>
      <source>Time field</source>
      <translation>Campo de tiempo</translation>
    </message>
    <message>
      <source>With it, the layer has one feature for each zone and time, and the raster has one band for each time.</source>
      <translation>Con él, la capa tiene un objeto por zona e instante, y el ráster tiene una banda por instante.</translation>
    </message>
    <message>
      <source>Maximum of the rates</source>
      <translation>Máximo de las tasas</translation>
    </message>
    <message>
      <source>No cell passes it, and each zone still keeps its mean. For percentages it is 100.</source>
      <translation>Ninguna celda lo supera, y cada zona sigue conservando su media. Para porcentajes es 100.</translation>
    </message>
    <message>
      <source>Field of which the others are parts</source>
      <translation>Campo del que los demás son partes</translation>
    </message>
    <message>
      <source>For age groups, or votes by party. In every cell the parts add up to this total, less any remainder that the zone has. It gets a band after theirs.</source>
      <translation>Para grupos de edad o votos por partido. En cada celda las partes suman este total, menos el resto que tenga la zona. Recibe una banda tras las de ellas.</translation>
    </message>
    <message>
      <source>Whole numbers</source>
      <translation>Números enteros</translation>
    </message>
    <message>
      <source>Rounds each cell and each target up or down, so that every total is still exact. The random seed decides which way.</source>
      <translation>Redondea cada celda y cada destino hacia arriba o hacia abajo, de modo que cada total siga siendo exacto. La semilla aleatoria decide el sentido.</translation>
    </message>
    <message>
      <source>The layer with the totals: points, each serving the cells nearest to it, or polygons. A table with x and y columns is read as points.</source>
      <translation>La capa con los totales: puntos, cada uno de los cuales sirve a las celdas más cercanas, o polígonos. Una tabla con columnas x e y se lee como puntos.</translation>
    </message>
    <message>
      <source>Fields with the totals</source>
      <translation>Campos con los totales</translation>
    </message>
    <message>
      <source>Each field gives one raster band. NULL means unknown, and 0 means nothing there.</source>
      <translation>Cada campo da una banda del ráster. NULL significa desconocido, y 0 que allí no hay nada.</translation>
    </message>
    <message>
      <source>The values are</source>
      <translation>Los valores son</translation>
    </message>
    <message>
      <source>Totals add up over a zone. Rates and means, such as income, do not: each zone keeps its mean instead. Signed totals, such as net migration, may be negative.</source>
      <translation>Los totales se suman en una zona. Las tasas y las medias, como la renta, no: cada zona conserva su media. Los totales con signo, como la migración neta, pueden ser negativos.</translation>
    </message>
    <message>
      <source>Totals (counts, volumes)</source>
      <translation>Totales (recuentos, volúmenes)</translation>
    </message>
    <message>
      <source>Rates or means</source>
      <translation>Tasas o medias</translation>
    </message>
    <message>
      <source>Signed totals (balances)</source>
      <translation>Totales con signo (saldos)</translation>
    </message>
    <message>
      <source>Denominator of the rates</source>
      <translation>Denominador de las tasas</translation>
    </message>
    <message>
      <source>What each rate is a rate of, such as the labour force. Each zone's mean is weighted by it.</source>
      <translation>Aquello a lo que se refiere cada tasa, como la población activa. La media de cada zona se pondera con él.</translation>
    </message>
    <message>
      <source>A denominator goes with rates and means, not with totals.</source>
      <translation>Un denominador va con tasas y medias, no con totales.</translation>
    </message>
    <message>
      <source>How overlapping zones are read</source>
      <translation>Cómo se leen las zonas solapadas</translation>
    </message>
    <message>
      <source>Detect adds the totals of zones that overlap by accident. For nested zones or two sets of boundaries, it takes each total to count all that lies inside its zone. For buffers and service areas, choose the reading yourself.</source>
      <translation>Detectar suma los totales de las zonas que se solapan por accidente. Con zonas anidadas o dos juegos de límites, entiende que cada total cuenta todo lo que hay dentro de su zona. Con buffers y áreas de servicio, elija usted la lectura.</translation>
    </message>
    <message>
      <source>Each total counts all that lies inside its zone</source>
      <translation>Cada total cuenta todo lo que hay dentro de su zona</translation>
    </message>
    <message>
      <source>The totals are separate amounts, which add</source>
      <translation>Los totales son cantidades separadas, que se suman</translation>
    </message>
    <message>
      <source>Antenna bearing field</source>
      <translation>Campo del acimut de las antenas</translation>
    </message>
    <message>
      <source>Degrees clockwise from north. Antennas on one mast get a sector each.</source>
      <translation>Grados en sentido horario desde el norte. Las antenas de un mismo mástil reciben un sector cada una.</translation>
    </message>
    <message>
      <source>Greatest range of a station, in units of the output CRS</source>
      <translation>Alcance máximo de una estación, en unidades del SRC de salida</translation>
    </message>
    <message>
      <source>Cells beyond every station's range are NoData.</source>
      <translation>Las celdas fuera del alcance de todas las estaciones son SinDatos.</translation>
    </message>
    <message>
      <source>Field with each station's range</source>
      <translation>Campo con el alcance de cada estación</translation>
    </message>
    <message>
      <source>A range for each station. Where it is NULL, the greatest range applies.</source>
      <translation>Un alcance para cada estación. Donde es NULL se aplica el alcance máximo.</translation>
    </message>
    <message>
      <source>“{name}” applies to stations, not to polygon zones.</source>
      <translation>“{name}” se aplica a estaciones, no a zonas poligonales.</translation>
    </message>
    <message>
      <source>X field of a table</source>
      <translation>Campo X de una tabla</translation>
    </message>
    <message>
      <source>For stations in a table with no geometry. Columns named x and y, or lon and lat, are found without it.</source>
      <translation>Para estaciones en una tabla sin geometría. Las columnas llamadas x e y, o lon y lat, se encuentran solas.</translation>
    </message>
    <message>
      <source>Y field of a table</source>
      <translation>Campo Y de una tabla</translation>
    </message>
    <message>
      <source>Raster “{layer}” does not reach {count} cell(s), which get a weight of 0.</source>
      <translation>El ráster “{layer}” no llega a {count} celda(s), que reciben un peso de 0.</translation>
    </message>
    <message>
      <source>Covariate {field} is text, and is used as categories.</source>
      <translation>La covariable {field} es texto, y se usa como categorías.</translation>
    </message>
    <message>
      <source>No feature of “{layer}” lies in the area. Check its extent and its CRS.</source>
      <translation>Ningún objeto de “{layer}” está en el área. Compruebe su extensión y su SRC.</translation>
    </message>
    <message>
      <source>Layer “{layer}”: {count} feature(s) have no geometry, length or area, and count for nothing: {ids}.</source>
      <translation>Capa “{layer}”: {count} objeto(s) no tienen geometría, longitud o área, y no cuentan: {ids}.</translation>
    </message>
    <message>
      <source>Layer “{layer}”: {count} feature(s) lie beyond the area's extent. What lies outside the area does not count.</source>
      <translation>Capa “{layer}”: {count} objeto(s) quedan fuera de la extensión del área. Lo que queda fuera del área no cuenta.</translation>
    </message>
    <message>
      <source>Raster “{layer}” looks like class codes, such as land cover, but is read as amounts: 40 counts forty times as much as 1. If they are codes, give it as “{name}” (CLASS_RASTER) instead.</source>
      <translation>El ráster “{layer}” parece contener códigos de clase, como cobertura del suelo, pero se lee como cantidades: 40 cuenta cuarenta veces más que 1. Si son códigos, delo como “{name}” (CLASS_RASTER).</translation>
    </message>
    <message>
      <source>Cell size: {size:g}, chosen to suit the zones.</source>
      <translation>Tamaño de celda: {size:g}, elegido según las zonas.</translation>
    </message>
    <message>
      <source>A cell size of {size:g} is too large: the whole area is no more than one cell. A cell size of {finer:g} would suit it.</source>
      <translation>Un tamaño de celda de {size:g} es demasiado grande: toda el área no pasa de una celda. Un tamaño de {finer:g} sería adecuado.</translation>
    </message>
    <message>
      <source>classes with fixed weights</source>
      <translation>clases con pesos fijos</translation>
    </message>
    <message>
      <source>“{layer}” has more than {limit} classes, which is the limit. Merge some, or if they are amounts, give the layer as weights or as a covariate.</source>
      <translation>“{layer}” tiene más de {limit} clases, que es el límite. Una algunas o, si son cantidades, dé la capa como pesos o como covariable.</translation>
    </message>
    <message>
      <source>Raster “{layer}” holds fractions, so they are not class codes. Give it as weights or as a covariate.</source>
      <translation>El ráster “{layer}” contiene decimales, así que no son códigos de clase. Delo como pesos o como covariable.</translation>
    </message>
    <message>
      <source>Raster “{layer}” has no data.</source>
      <translation>El ráster “{layer}” no tiene datos.</translation>
    </message>
    <message>
      <source>A factor of {factor} gives {cells:.3g} pixels, and the limit is {limit:.3g}. A factor of {most} would fit.</source>
      <translation>Un factor de {factor} da {cells:.3g} píxeles, y el límite es {limit:.3g}. Cabría un factor de {most}.</translation>
    </message>
    <message>
      <source>(row {row}, column {column})</source>
      <translation>(fila {row}, columna {column})</translation>
    </message>
    <message>
      <source>QGIS has lost its definition of the CRS {crs}, which can happen after another tool has run in the background. Restart QGIS, and run this again.</source>
      <translation>QGIS ha perdido su definición del SRC {crs}, lo que puede ocurrir después de ejecutar otra herramienta en segundo plano. Reinicie QGIS y vuelva a ejecutar.</translation>
    </message>
    <message>
      <source>QGIS has no transformation from {source} to {destination}.</source>
      <translation>QGIS no tiene ninguna transformación de {source} a {destination}.</translation>
    </message>
    <message>
      <source>The layers have no CRS, so their coordinates are taken as planar, in metres where a unit is needed.</source>
      <translation>Las capas no tienen SRC, así que sus coordenadas se toman como planas, en metros donde hace falta una unidad.</translation>
    </message>
    <message>
      <source>The layers are in degrees, so the output has a local equal-area CRS in metres: {crs}</source>
      <translation>Las capas están en grados, así que la salida tiene un SRC local equiárea en metros: {crs}</translation>
    </message>
    <message>
      <source>Cell sizes are in degrees here, as the output CRS is. For metres, leave “Output CRS” empty.</source>
      <translation>Aquí los tamaños de celda están en grados, como el SRC de salida. Para metros, deje vacío “SRC de salida”.</translation>
    </message>
    <message>
      <source>Cell sizes are in the layers' own units, since they have no CRS.</source>
      <translation>Los tamaños de celda están en las unidades de las capas, ya que no tienen SRC.</translation>
    </message>
    <message>
      <source>metres</source>
      <translation>metros</translation>
    </message>
    <message>
      <source>Cell sizes are in {units} here, as the output CRS is. For cells in degrees, set “Output CRS” to EPSG:4326.</source>
      <translation>Aquí los tamaños de celda están en {units}, como el SRC de salida. Para celdas en grados, ponga EPSG:4326 en “SRC de salida”.</translation>
    </message>
    <message>
      <source>Layer “{layer}” has no CRS. It lines up with the other layers, so it is taken to have theirs.</source>
      <translation>La capa “{layer}” no tiene SRC. Coincide con las demás capas, así que se le atribuye el de ellas.</translation>
    </message>
    <message>
      <source>Layer “{layer}” cannot be lined up with the others, because one of them has no CRS. Set it in the layer's properties.</source>
      <translation>La capa “{layer}” no se puede alinear con las demás, porque una de ellas no tiene SRC. Defínalo en las propiedades de la capa.</translation>
    </message>
    <message>
      <source>Layer “{layer}”, field “{field}”: weights cannot be negative or infinite, as at {ids}. Use 0 or NULL where nothing belongs.</source>
      <translation>Capa “{layer}”, campo “{field}”: los pesos no pueden ser negativos ni infinitos, como en {ids}. Use 0 o NULL donde no corresponda nada.</translation>
    </message>
    <message>
      <source>Layer “{layer}” has no value in “{field}”.</source>
      <translation>La capa “{layer}” no tiene ningún valor en “{field}”.</translation>
    </message>
    <message>
      <source>Layer “{layer}”, field “{field}”, feature(s) {ids}</source>
      <translation>Capa “{layer}”, campo “{field}”, objeto(s) {ids}</translation>
    </message>
    <message>
      <source>Layer “{layer}”: {count} feature(s) have no value in “{field}”, and count for nothing: {ids}.</source>
      <translation>Capa “{layer}”: {count} objeto(s) no tienen valor en “{field}”, y no cuentan: {ids}.</translation>
    </message>
    <message>
      <source>Layer “{layer}” changed during the run. Run it again.</source>
      <translation>La capa “{layer}” cambió durante la ejecución. Vuelva a ejecutarla.</translation>
    </message>
    <message>
      <source>Layer “{layer}”: {count} invalid or curved polygon(s) were repaired: {ids}.</source>
      <translation>Capa “{layer}”: se repararon {count} polígono(s) no válidos o curvos: {ids}.</translation>
    </message>
    <message>
      <source>Layer “{layer}”: {count} polygon(s) have an edge that jumps across 180°, which is taken the short way: {ids}. If it is meant to go round the globe, densify it.</source>
      <translation>Capa “{layer}”: {count} polígono(s) tienen un lado que salta los 180°, y se toma por el camino corto: {ids}. Si debe dar la vuelta al globo, densifíquelo.</translation>
    </message>
    <message>
      <source>Layer “{layer}” lies far from the area. The likely cause is a wrong CRS, or swapped x and y.</source>
      <translation>La capa “{layer}” está lejos del área. La causa probable es un SRC equivocado, o x e y intercambiadas.</translation>
    </message>
    <message>
      <source>Layer “{layer}” has no polygon with an area.</source>
      <translation>La capa “{layer}” no tiene ningún polígono con área.</translation>
    </message>
    <message>
      <source>Layer “{layer}”: feature {ids} lies where the CRS {crs} cannot show it. Choose another output CRS, or check that of the layer.</source>
      <translation>Capa “{layer}”: el objeto {ids} está donde el SRC {crs} no puede mostrarlo. Elija otro SRC de salida, o compruebe el de la capa.</translation>
    </message>
    <message>
      <source>There must be a layer of targets.</source>
      <translation>Debe haber una capa de destinos.</translation>
    </message>
    <message>
      <source>The tile size is ignored: this job cannot be solved in tiles.</source>
      <translation>Se ignora el tamaño de tesela: este trabajo no se puede resolver en teselas.</translation>
    </message>
    <message>
      <source>There must be at least one field of totals.</source>
      <translation>Debe haber al menos un campo de totales.</translation>
    </message>
    <message>
      <source>{count} feature(s) have neither a geometry nor a value, and were left out: {zones}.</source>
      <translation>{count} objeto(s) no tienen geometría ni valor y se omitieron: {zones}.</translation>
    </message>
    <message>
      <source>The coordinates of “{layer}” do not fit its CRS. The likely cause is a wrong CRS, or swapped x and y.</source>
      <translation>Las coordenadas de “{layer}” no encajan con su SRC. La causa probable es un SRC erróneo, o x e y intercambiadas.</translation>
    </message>
    <message>
      <source>The layer for “{name}” cannot be opened: {value}</source>
      <translation>No se puede abrir la capa para “{name}”: {value}</translation>
    </message>
    <message>
      <source>The area lies where the output CRS cannot show it.</source>
      <translation>El área está donde el SRC de salida no puede mostrarla.</translation>
    </message>
    <message>
      <source>The area crosses 180°, so the raster's longitudes run on past it.</source>
      <translation>El área cruza los 180°, así que las longitudes del ráster continúan más allá.</translation>
    </message>
    <message>
      <source>Raster “{layer}” does not reach the area. The output has its pixels, but not its extent.</source>
      <translation>El ráster “{layer}” no llega al área. La salida tiene sus píxeles, pero no su extensión.</translation>
    </message>
    <message>
      <source>Raster “{layer}” is much larger than the area, so the output is a window of its grid.</source>
      <translation>El ráster “{layer}” es mucho mayor que el área, así que la salida es una ventana de su cuadrícula.</translation>
    </message>
    <message>
      <source>The amounts are whole, but the raster shows them divided by the area of each cell. For whole numbers in it, set its units to the amount per cell.</source>
      <translation>Las cantidades son enteras, pero el ráster las muestra divididas por el área de cada celda. Para tener enteros en él, fije sus unidades en cantidad por celda.</translation>
    </message>
    <message>
      <source>Raster “{layer}” is not a file that GDAL reads. Export it as a GeoTIFF first.</source>
      <translation>El ráster “{layer}” no es un archivo que GDAL lea. Expórtelo antes como GeoTIFF.</translation>
    </message>
    <message>
      <source>Raster “{layer}” has negative weights. Use 0 or NoData where nothing belongs.</source>
      <translation>El ráster “{layer}” tiene pesos negativos. Use 0 o SinDatos donde no corresponde nada.</translation>
    </message>
    <message>
      <source>Raster “{layer}” has no data in the area. Check its extent and its CRS.</source>
      <translation>El ráster “{layer}” no tiene datos en el área. Revise su extensión y su SRC.</translation>
    </message>
    <message>
      <source>Features with the same geometry contradict each other: {zones}. {advice} If they are separate amounts, which add, set how overlapping zones are read.</source>
      <translation>Objetos con la misma geometría se contradicen: {zones}. {advice} Si son cantidades separadas, que se suman, indique cómo se leen las zonas solapadas.</translation>
    </message>
    <message>
      <source>{count} features repeat a geometry, and go into one map together: {zones}. {advice}</source>
      <translation>{count} objetos repiten una geometría, y van juntos a un solo mapa: {zones}. {advice}</translation>
    </message>
    <message>
      <source>If there is one row for each zone and time, choose the time field (TIME).</source>
      <translation>Si hay una fila por zona e instante, elija el campo de tiempo (TIME).</translation>
    </message>
    <message>
      <source>If there is one row for each zone and time, choose “{field}” as the time field (TIME).</source>
      <translation>Si hay una fila por zona e instante, elija “{field}” como campo de tiempo (TIME).</translation>
    </message>
    <message>
      <source>“{layer}” cannot be read: {reason}</source>
      <translation>No se puede leer “{layer}”: {reason}</translation>
    </message>
    <message>
      <source>QGIS has misread the rows or columns of “{layer}”, so its filter, selection, joins, added fields and unsaved edits cannot be used. Do without them, or save the file as CSV in UTF-8 with the names in its first row.</source>
      <translation>QGIS ha leído mal las filas o columnas de “{layer}”, por lo que no se pueden usar su filtro, selección, uniones, campos añadidos ni ediciones sin guardar. Prescinda de ellos, o guarde el archivo como CSV en UTF-8 con los nombres en la primera fila.</translation>
    </message>
    <message>
      <source>In “{layer}”, “{field}” could mean two columns: QGIS took it from a row above the names. Remove that row.</source>
      <translation>En “{layer}”, “{field}” podría referirse a dos columnas: QGIS lo tomó de una fila encima de los nombres. Elimine esa fila.</translation>
    </message>
    <message>
      <source>QGIS left out {count} row(s) of “{layer}” because it could not read their coordinates. Add the file again with the right delimiter and decimal separator, or correct those rows.</source>
      <translation>QGIS omitió {count} fila(s) de “{layer}” porque no pudo leer sus coordenadas. Añada de nuevo el archivo con el delimitador y el separador decimal correctos, o corrija esas filas.</translation>
    </message>
    <message>
      <source>The reference raster decides the CRS and the cell size, so those parameters are ignored.</source>
      <translation>El ráster de referencia decide el SRC y el tamaño de celda, así que esos parámetros se ignoran.</translation>
    </message>
    <message>
      <source>The {count} features of the area are the cells.</source>
      <translation>Los {count} objetos del área son las celdas.</translation>
    </message>
    <message>
      <source>The cell size is ignored, since the features of the area are the cells.</source>
      <translation>Se ignora el tamaño de celda, porque las celdas son los objetos del área.</translation>
    </message>
    <message>
      <source>{place}: in “{value}” the day and the month could be swapped. Write times like 2024-01-31 08:00.</source>
      <translation>{place}: en “{value}” el día y el mes podrían estar intercambiados. Escriba los tiempos como 2024-01-31 08:00.</translation>
    </message>
    <message>
      <source>{place}: “{value}” is not a time. Write times like 2024-01-31 08:00.</source>
      <translation>{place}: “{value}” no es un tiempo. Escriba los tiempos como 2024-01-31 08:00.</translation>
    </message>
    <message>
      <source>Layer “{layer}” is empty: it has no features, or none is selected.</source>
      <translation>La capa “{layer}” está vacía: no tiene objetos, o no hay ninguno seleccionado.</translation>
    </message>
    <message>
      <source>No feature of “{layer}” has a geometry. If it is a text file, check its coordinate fields and decimal separator.</source>
      <translation>Ningún objeto de “{layer}” tiene geometría. Si es un archivo de texto, revise sus campos de coordenadas y el separador decimal.</translation>
    </message>
    <message>
      <source>Layer “{layer}” has no geometry, and no columns named x and y, or lon and lat. Choose its X and Y fields, or add it to QGIS as a point layer.</source>
      <translation>La capa “{layer}” no tiene geometría, ni columnas llamadas x e y, o lon y lat. Elija sus campos X e Y, o añádala a QGIS como capa de puntos.</translation>
    </message>
    <message>
      <source>Positions are read from the fields {x} and {y}.</source>
      <translation>Las posiciones se leen de los campos {x} y {y}.</translation>
    </message>
    <message>
      <source>Layer “{layer}”: the true amount is NULL or negative at {ids}.</source>
      <translation>Capa “{layer}”: la cantidad verdadera es NULL o negativa en {ids}.</translation>
    </message>
    <message>
      <source>“{name}” must hold numbers.</source>
      <translation>“{name}” debe contener números.</translation>
    </message>
    <message>
      <source>“{name}” needs a vector layer or a table, but was given a raster. For a raster of totals, use “Downscale a Raster”.</source>
      <translation>“{name}” necesita una capa vectorial o una tabla, pero recibió un ráster. Para un ráster de totales, use “Desagregar un ráster”.</translation>
    </message>
    <message>
      <source>“{name}” needs a vector layer, but was given a raster.</source>
      <translation>“{name}” necesita una capa vectorial, pero recibió un ráster.</translation>
    </message>
    <message>
      <source>Layer “{layer}”: {text}</source>
      <translation>Capa “{layer}”: {text}</translation>
    </message>
    <message>
      <source>The denominator changes with time. Each zone's average over time weights the rates of every band.</source>
      <translation>El denominador cambia con el tiempo. El promedio temporal de cada zona pondera las tasas de todas las bandas.</translation>
    </message>
    <message>
      <source>Layer “{layer}”: these features have no time: {ids}.</source>
      <translation>Capa “{layer}”: estos objetos no tienen tiempo: {ids}.</translation>
    </message>
    <message>
      <source>Layer “{layer}”: these features give different values for one place and time: {ids}. Keep one of them, add them up, or give antennas their bearing.</source>
      <translation>Capa “{layer}”: estos objetos dan valores distintos para un mismo lugar e instante: {ids}. Conserve uno, súmelos, o indique el acimut de las antenas.</translation>
    </message>
    <message>
      <source>{count} row(s) repeat another, and count once: {ids}.</source>
      <translation>{count} fila(s) repiten otra, y cuentan una vez: {ids}.</translation>
    </message>
    <message>
      <source>{count} row(s) are no newer than what the saved stream has for their zone, and were passed over: {ids}.</source>
      <translation>{count} fila(s) no son más recientes que lo que el flujo guardado tiene para su zona, y se pasaron por alto: {ids}.</translation>
    </message>
    <message>
      <source>{path} exists, and saving would replace it. Resume from it, or choose another name.</source>
      <translation>{path} existe, y al guardar se reemplazaría. Continúe desde él, o elija otro nombre.</translation>
    </message>
    <message>
      <source>The table has no time later than the saved stream's last one, {time}.</source>
      <translation>La tabla no tiene ningún instante posterior al último del flujo guardado, {time}.</translation>
    </message>
    <message>
      <source>Rows of {count} earlier time(s) arrived late. They inform the stream, but get no band.</source>
      <translation>Las filas de {count} instante(s) anteriores llegaron tarde. Informan al flujo, pero no reciben banda.</translation>
    </message>
    <message>
      <source>No class</source>
      <translation>Sin clase</translation>
    </message>
    <message>
      <source>Elsewhere</source>
      <translation>En otro lugar</translation>
    </message>
    <message>
      <source>{method}: {share:.1%} misplaced</source>
      <translation>{method}: {share:.1%} mal ubicado</translation>
    </message>
    <message>
      <source>Units: {unit}</source>
      <translation>Unidades: {unit}</translation>
    </message>
    <message>
      <source>The values are too large to be written.</source>
      <translation>Los valores son demasiado grandes para escribirse.</translation>
    </message>
    <message>
      <source>Layer “{layer}”: the output CRS cannot show all of {count} feature(s), so they are written with only what is near the area: {ids}.</source>
      <translation>Capa “{layer}”: el SRC de salida no puede mostrar enteros {count} objeto(s), así que se escriben solo con lo que está cerca del área: {ids}.</translation>
    </message>
    <message>
      <source>{layer}, in time</source>
      <translation>{layer}, en el tiempo</translation>
    </message>
    <message>
      <source>per cell</source>
      <translation>por celda</translation>
    </message>
    <message>
      <source>per km²</source>
      <translation>por km²</translation>
    </message>
    <message>
      <source>per hectare</source>
      <translation>por hectárea</translation>
    </message>
    <message>
      <source>per km² of land</source>
      <translation>por km² de tierra</translation>
    </message>
    <message>
      <source>per hectare of land</source>
      <translation>por hectárea de tierra</translation>
    </message>
    <message>
      <source>A density per land needs an output with upright square pixels in a projected CRS. Choose other units, or another output CRS.</source>
      <translation>Una densidad por tierra necesita una salida con píxeles cuadrados sin girar en un SRC proyectado. Elija otras unidades u otro SRC de salida.</translation>
    </message>
    <message>
      <source>Some output fields were renamed, to be distinct or short enough: {names}.</source>
      <translation>Se renombraron algunos campos de salida, para que sean distintos o lo bastante cortos: {names}.</translation>
    </message>
    <message>
      <source>cells</source>
      <translation>celdas</translation>
    </message>
    <message>
      <source>zones</source>
      <translation>zonas</translation>
    </message>
    <message>
      <source>No feature of “{layer}” overlaps the map, so every target is NULL. The likely cause is a wrong CRS: check that of this layer and of the zones.</source>
      <translation>Ningún objeto de “{layer}” se solapa con el mapa, así que todos los destinos son NULL. La causa probable es un SRC equivocado: compruebe el de esta capa y el de las zonas.</translation>
    </message>
    <message>
      <source>targets</source>
      <translation>destinos</translation>
    </message>
    <message>
      <source>The units are ignored, since the values are not amounts.</source>
      <translation>Se ignoran las unidades, porque los valores no son cantidades.</translation>
    </message>
    <message>
      <source>The amount is placed in proportion to: {layers}.</source>
      <translation>La cantidad se sitúa en proporción a: {layers}.</translation>
    </message>
    <message>
      <source>The map is higher near: {layers}.</source>
      <translation>El mapa es más alto cerca de: {layers}.</translation>
    </message>
    <message>
      <source>The map is lower near: {layers}.</source>
      <translation>El mapa es más bajo cerca de: {layers}.</translation>
    </message>
    <message>
      <source>Model for {fields}: {shape}.</source>
      <translation>Modelo para {fields}: {shape}.</translation>
    </message>
    <message>
      <source>Stations crowd where the values are high, so the map rises near each.</source>
      <translation>Las estaciones se concentran donde los valores son altos, así que el mapa sube cerca de cada una.</translation>
    </message>
    <message>
      <source>sharp peaks and wide quiet areas (log scale)</source>
      <translation>picos agudos y amplias áreas tranquilas (escala logarítmica)</translation>
    </message>
    <message>
      <source>gentle slopes between the zones (additive scale)</source>
      <translation>pendientes suaves entre las zonas (escala aditiva)</translation>
    </message>
    <message>
      <source>moderate peaks (root scale)</source>
      <translation>picos moderados (escala de raíz)</translation>
    </message>
    <message>
      <source>score</source>
      <translation>puntuación</translation>
    </message>
    <message>
      <source>Activity patterns by site</source>
      <translation>Patrones de actividad por sitio</translation>
    </message>
    <message>
      <source>pattern {rank}</source>
      <translation>patrón {rank}</translation>
    </message>
    <message>
      <source>Activity patterns</source>
      <translation>Patrones de actividad</translation>
    </message>
    <message>
      <source>The layer that “{name}” is appended to cannot be opened.</source>
      <translation>No se puede abrir la capa a la que se añade “{name}”.</translation>
    </message>
    <message>
      <source>The features cannot take the geometry type or the CRS of the layer that they are appended to. Save them as a new layer.</source>
      <translation>Los objetos no pueden tomar el tipo de geometría o el SRC de la capa a la que se añaden. Guárdelos como capa nueva.</translation>
    </message>
    <message>
      <source>{path} is already an input or another output of this run. Choose another name.</source>
      <translation>{path} ya es una entrada u otra salida de esta ejecución. Elija otro nombre.</translation>
    </message>
    <message>
      <source>{path} cannot be replaced, so no output was changed. It is open in another program, is being edited, or is read-only. Close it, or choose another name.</source>
      <translation>No se puede reemplazar {path}, así que no se cambió ninguna salida. Está abierto en otro programa, en edición o es de solo lectura. Ciérrelo o elija otro nombre.</translation>
    </message>
    <message>
      <source>Another run saved {path} while this one was working, so no output was changed. Run again, to resume from what it saved.</source>
      <translation>Otra ejecución guardó {path} mientras esta trabajaba, así que no se cambió ninguna salida. Vuelva a ejecutar para continuar desde lo que guardó.</translation>
    </message>
    <message>
      <source>“{name}” could not be written, and its table may be incomplete: {reason}</source>
      <translation>No se pudo escribir “{name}”, y su tabla puede estar incompleta: {reason}</translation>
    </message>
    <message>
      <source>The run failed as its outputs were put in place: {reason}. These could not be put back as they were: {names}. All others are unchanged.</source>
      <translation>La ejecución falló al colocar sus salidas: {reason}. Estas no se pudieron dejar como estaban: {names}. Las demás no han cambiado.</translation>
    </message>
    <message>
      <source>{problem} The earlier files are kept in {folders}.</source>
      <translation>{problem} Los archivos anteriores se conservan en {folders}.</translation>
    </message>
    <message>
      <source>Rasters are written as GeoTIFF, so {path} must end in .tif.</source>
      <translation>Los rásteres se escriben como GeoTIFF, así que {path} debe terminar en .tif.</translation>
    </message>
    <message>
      <source>{path} does not end like a vector format that QGIS writes, such as .gpkg.</source>
      <translation>{path} no termina como un formato vectorial que QGIS escriba, por ejemplo .gpkg.</translation>
    </message>
    <message>
      <source>{path} cannot be written: it is not an ordinary file.</source>
      <translation>No se puede escribir {path}: no es un archivo normal.</translation>
    </message>
    <message>
      <source>{format} may not keep the CRS. Check it when the layer loads.</source>
      <translation>Puede que {format} no conserve el SRC. Compruébelo al cargar la capa.</translation>
    </message>
    <message>
      <source>{path} cannot be written: this QGIS cannot save a layer with fields of numbers as {format}. Choose another format, such as .gpkg.</source>
      <translation>No se puede escribir {path}: este QGIS no puede guardar como {format} una capa con campos numéricos. Elija otro formato, como .gpkg.</translation>
    </message>
    <message>
      <source>it does not have the CRS that it should</source>
      <translation>no tiene el SRC que debería</translation>
    </message>
    <message>
      <source>it does not lie where the zones are</source>
      <translation>no está donde están las zonas</translation>
    </message>
    <message>
      <source>band “{band}” adds up to {found:.10g}, but {placed:.10g} was placed</source>
      <translation>la banda “{band}” suma {found:.10g}, pero se colocó {placed:.10g}</translation>
    </message>
    <message>
      <source>a pixel of band “{band}” has lost its value</source>
      <translation>un píxel de la banda “{band}” ha perdido su valor</translation>
    </message>
    <message>
      <source>The raster failed its check, so no output was changed: {reason}. Check the CRS of each layer, or try another output CRS. If they are right, please report this.</source>
      <translation>El ráster no superó su comprobación, así que no se cambió ninguna salida: {reason}. Compruebe el SRC de cada capa, o pruebe otro SRC de salida. Si son correctos, informe del fallo.</translation>
    </message>
    <message>
      <source>“{name}” cannot be written: QGIS knows no database of the kind “{kind}”.</source>
      <translation>No se puede escribir “{name}”: QGIS no conoce ninguna base de datos del tipo “{kind}”.</translation>
    </message>
    <message>
      <source>{path} cannot be written: {reason}</source>
      <translation>No se puede escribir {path}: {reason}</translation>
    </message>
    <message>
      <source>“{name}” cannot be made from these inputs.</source>
      <translation>“{name}” no se puede obtener de estas entradas.</translation>
    </message>
    <message>
      <source>No table can be written to {path}: {reason}. Close it in other programs and save any edits, or choose another file.</source>
      <translation>No se puede escribir ninguna tabla en {path}: {reason}. Ciérrelo en otros programas y guarde las ediciones, o elija otro archivo.</translation>
    </message>
    <message>
      <source>its field “{name}” adds up to {found:.10g} instead of {expected:.10g}</source>
      <translation>su campo “{name}” suma {found:.10g} en vez de {expected:.10g}</translation>
    </message>
    <message>
      <source>it has {found} feature(s) instead of {expected}</source>
      <translation>tiene {found} objeto(s) en vez de {expected}</translation>
    </message>
    <message>
      <source>it has lost its CRS</source>
      <translation>ha perdido su SRC</translation>
    </message>
    <message>
      <source>its features are not where they should be</source>
      <translation>sus objetos no están donde deberían</translation>
    </message>
    <message>
      <source>{path} was read back as a check, and {fault}. So no output was changed. See that the disk has room, or choose another format, such as .gpkg.</source>
      <translation>{path} se releyó como comprobación, y {fault}. Por eso no se cambió ninguna salida. Compruebe que el disco tiene espacio, o elija otro formato, como .gpkg.</translation>
    </message>
    <message>
      <source>per {count} {population}</source>
      <translation>por {count} {population}</translation>
    </message>
    <message>
      <source>The rate of all zones together is {rate:.4g} {unit}.</source>
      <translation>La tasa de todas las zonas juntas es {rate:.4g} {unit}.</translation>
    </message>
    <message>
      <source>The zones' own rates run from {raw_low:.3g} to {raw_high:.3g}. With chance taken out, they run from {low:.3g} to {high:.3g}.</source>
      <translation>Las tasas propias de las zonas van de {raw_low:.3g} a {raw_high:.3g}. Descontado el azar, van de {low:.3g} a {high:.3g}.</translation>
    </message>
    <message>
      <source>By their 90% intervals, {above} zone(s) lie above that overall rate, and {below} below it.</source>
      <translation>Según sus intervalos del 90%, {above} zona(s) están por encima de esa tasa global, y {below} por debajo.</translation>
    </message>
    <message>
      <source>The population was spread over the cells, and the rates were smoothed so that each zone keeps its mean, weighted by that population (Liu et al. 2019).</source>
      <translation>La población se repartió sobre las celdas, y las tasas se suavizaron de modo que cada zona conserve su media, ponderada por esa población (Liu et al. 2019).</translation>
    </message>
    <message>
      <source>Each zone's rate was first shrunk towards its neighbours' under a Gaussian Markov field (Leroux, Lei and Breslow 2000), averaged over that field's smoothness and size. The shrunk rates give the same number of cases in all.</source>
      <translation>La tasa de cada zona se acercó primero a las de sus vecinas con un campo de Markov gaussiano (Leroux, Lei y Breslow 2000), promediando sobre la suavidad y la magnitud de ese campo. Las tasas así obtenidas dan el mismo número total de casos.</translation>
    </message>
    <message>
      <source>Errors</source>
      <translation>Errores</translation>
    </message>
    <message>
      <source>The experiment, the patched and spline baselines and the published model follow Liu et al. (2019). The others are the surface of Tobler (1979), the kernel regression of Pozdnoukhov and Kaiser (2011), and this plugin's automatic model.</source>
      <translation>El experimento, las referencias por parches y de spline y el modelo publicado siguen a Liu et al. (2019). Los demás son la superficie de Tobler (1979), la regresión de núcleo de Pozdnoukhov y Kaiser (2011) y el modelo automático de este complemento.</translation>
    </message>
    <message>
      <source>Regression dasymetric mapping is the Poisson regression of Flowerdew and Green (1989).</source>
      <translation>El mapeo dasimétrico por regresión es la regresión de Poisson de Flowerdew y Green (1989).</translation>
    </message>
    <message>
      <source>Misplaced share</source>
      <translation>Fracción mal ubicada</translation>
    </message>
    <message>
      <source>Mean relative error</source>
      <translation>Error relativo medio</translation>
    </message>
    <message>
      <source>Seconds</source>
      <translation>Segundos</translation>
    </message>
    <message>
      <source>Misplaced, over the repeats</source>
      <translation>Mal ubicado, en las repeticiones</translation>
    </message>
    <message>
      <source>The true map was totalled over the zones, and each method rebuilt it from the totals. The misplaced share is the sum of the cells' absolute errors over the true sum.</source>
      <translation>El mapa verdadero se sumó por zonas, y cada método lo reconstruyó a partir de los totales. La fracción mal ubicada es la suma de los errores absolutos de las celdas entre la suma verdadera.</translation>
    </message>
    <message>
      <source>Neighbouring zones were merged in pairs, and each method split them again. Errors are those of the zones' totals, so they say less about single cells.</source>
      <translation>Las zonas vecinas se unieron por pares, y cada método las dividió de nuevo. Los errores son los de los totales de las zonas, así que dicen menos de las celdas sueltas.</translation>
    </message>
    <message>
      <source>Ranking</source>
      <translation>Clasificación</translation>
    </message>
    <message>
      <source>Higher is better</source>
      <translation>Más alto es mejor</translation>
    </message>
    <message>
      <source>Relative error</source>
      <translation>Error relativo</translation>
    </message>
    <message>
      <source>Share with a smaller error</source>
      <translation>Fracción con un error menor</translation>
    </message>
    <message>
      <source>The spline methods at each λ; lower is better</source>
      <translation>Los métodos de spline con cada λ; más bajo es mejor</translation>
    </message>
    <message>
      <source>Truth</source>
      <translation>Valores verdaderos</translation>
    </message>
    <message>
      <source>Maps</source>
      <translation>Mapas</translation>
    </message>
    <message>
      <source>{map}, with the boundaries of the zones</source>
      <translation>{map}, con los límites de las zonas</translation>
    </message>
    <message>
      <source>Field</source>
      <translation>Campo</translation>
    </message>
    <message>
      <source>Lowest</source>
      <translation>Mínimo</translation>
    </message>
    <message>
      <source>Highest</source>
      <translation>Máximo</translation>
    </message>
    <message>
      <source>Largest miss in a zone</source>
      <translation>Mayor desviación en una zona</translation>
    </message>
    <message>
      <source>Means of the zones</source>
      <translation>Medias de las zonas</translation>
    </message>
    <message>
      <source>In</source>
      <translation>De entrada</translation>
    </message>
    <message>
      <source>On the map</source>
      <translation>En el mapa</translation>
    </message>
    <message>
      <source>Unplaced</source>
      <translation>Sin ubicar</translation>
    </message>
    <message>
      <source>Filled in</source>
      <translation>Rellenado</translation>
    </message>
    <message>
      <source>Totals of the zones</source>
      <translation>Totales de las zonas</translation>
    </message>
    <message>
      <source>Totals say little about single cells. Sums over many cells are surer, and surest over whole zones.</source>
      <translation>Los totales dicen poco de cada celda. Las sumas de muchas celdas son más seguras, y más aún las de zonas enteras.</translation>
    </message>
    <message>
      <source>{field}: half the width of each cell's 90% interval, over its estimate</source>
      <translation>{field}: la mitad de la anchura del intervalo del 90% de cada celda, sobre su estimación</translation>
    </message>
    <message>
      <source>How sure the map is</source>
      <translation>Cuán seguro es el mapa</translation>
    </message>
    <message>
      <source>Taken at its word, as weights</source>
      <translation>Tomada al pie de la letra, como pesos</translation>
    </message>
    <message>
      <source>{share:.0%} of the amount lies in proportion to it</source>
      <translation>El {share:.0%} de la cantidad se sitúa en proporción a ella</translation>
    </message>
    <message>
      <source>The map is higher near it</source>
      <translation>El mapa es más alto cerca de ella</translation>
    </message>
    <message>
      <source>The map is lower near it</source>
      <translation>El mapa es más bajo cerca de ella</translation>
    </message>
    <message>
      <source>{count} layer(s) or class(es) hardly change the map.</source>
      <translation>{count} capa(s) o clase(s) apenas cambian el mapa.</translation>
    </message>
    <message>
      <source>None was given, so the map rests on the totals alone. Buildings, roads or land cover would sharpen it.</source>
      <translation>No se dio ninguna, así que el mapa se basa solo en los totales. Edificios, calles o cobertura del suelo lo harían más nítido.</translation>
    </message>
    <message>
      <source>Layer</source>
      <translation>Capa</translation>
    </message>
    <message>
      <source>What it does</source>
      <translation>Qué hace</translation>
    </message>
    <message>
      <source>Which layers explain it</source>
      <translation>Qué capas lo explican</translation>
    </message>
    <message>
      <source>features</source>
      <translation>objetos</translation>
    </message>
    <message>
      <source>Class</source>
      <translation>Clase</translation>
    </message>
    <message>
      <source>Extent</source>
      <translation>Extensión</translation>
    </message>
    <message>
      <source>Unit</source>
      <translation>Unidad</translation>
    </message>
    <message>
      <source>Amount</source>
      <translation>Cantidad</translation>
    </message>
    <message>
      <source>Density</source>
      <translation>Densidad</translation>
    </message>
    <message>
      <source>Density of each class</source>
      <translation>Densidad de cada clase</translation>
    </message>
    <message>
      <source>{field}: spread evenly in each zone</source>
      <translation>{field}: repartido de manera uniforme en cada zona</translation>
    </message>
    <message>
      <source>{field}: this estimate</source>
      <translation>{field}: esta estimación</translation>
    </message>
    <message>
      <source>Before and after</source>
      <translation>Antes y después</translation>
    </message>
    <message>
      <source>Covariate</source>
      <translation>Covariable</translation>
    </message>
    <message>
      <source>Effect</source>
      <translation>Efecto</translation>
    </message>
    <message>
      <source>An effect is the change in a cell for one unit of the covariate.</source>
      <translation>Un efecto es el cambio en una celda por una unidad de la covariable.</translation>
    </message>
    <message>
      <source>An effect is the change for one standard deviation of the covariate, or of the logarithm or blur through which it acts: 0.1 adds about 10% of the mean density.</source>
      <translation>Un efecto es el cambio por una desviación típica de la covariable, o del logaritmo o desenfoque por el que actúa: 0,1 añade cerca del 10% de la densidad media.</translation>
    </message>
    <message>
      <source>Covariate effects</source>
      <translation>Efectos de las covariables</translation>
    </message>
    <message>
      <source>Converged after {count} iteration(s).</source>
      <translation>Convergió tras {count} iteración(es).</translation>
    </message>
    <message>
      <source>Stopped after {count} iteration(s), before converging.</source>
      <translation>Se detuvo tras {count} iteración(es), antes de converger.</translation>
    </message>
    <message>
      <source>Iteration</source>
      <translation>Iteración</translation>
    </message>
    <message>
      <source>Share of the amount still moving</source>
      <translation>Fracción de la cantidad que aún se mueve</translation>
    </message>
    <message>
      <source>Warnings</source>
      <translation>Avisos</translation>
    </message>
    <message>
      <source>Choices made for this run</source>
      <translation>Elecciones hechas en esta ejecución</translation>
    </message>
    <message>
      <source>Parameters</source>
      <translation>Parámetros</translation>
    </message>
    <message>
      <source>Parameter</source>
      <translation>Parámetro</translation>
    </message>
    <message>
      <source>Value</source>
      <translation>Valor</translation>
    </message>
    <message>
      <source>Diagnostics</source>
      <translation>Diagnóstico</translation>
    </message>
    <message>
      <source>The patterns come from Bagging Voronoi Treelet Analysis (Secchi, Vantini and Vitelli 2015): treelet bases of many random Voronoi summaries of the sites, aligned and averaged. Plain treelets use the sites themselves.</source>
      <translation>Los patrones proceden del Bagging Voronoi Treelet Analysis (Secchi, Vantini y Vitelli 2015): bases de treelets de muchos resúmenes de Voronói aleatorios de los sitios, alineadas y promediadas. Las treelets simples usan los propios sitios.</translation>
    </message>
    <message>
      <source>{count} pattern(s) hold {share:.0%} of how the sites differ over time. Each has a profile in time, and a map of how strongly each place follows it.</source>
      <translation>{count} patrón(es) recogen el {share:.0%} de cómo difieren los sitios en el tiempo. Cada uno tiene un perfil temporal y un mapa de cuánto lo sigue cada lugar.</translation>
    </message>
    <message>
      <source>Time profile</source>
      <translation>Perfil temporal</translation>
    </message>
    <message>
      <source>Red places follow the profile, and blue places its opposite</source>
      <translation>Los lugares rojos siguen el perfil, y los azules su opuesto</translation>
    </message>
    <message>
      <source>Pattern {rank}: {share:.1%} of the variance</source>
      <translation>Patrón {rank}: {share:.1%} de la varianza</translation>
    </message>
    <message>
      <source>Time</source>
      <translation>Tiempo</translation>
    </message>
    <message>
      <source>The average site</source>
      <translation>El sitio medio</translation>
    </message>
    <message>
      <source>Variance of each pattern</source>
      <translation>Varianza de cada patrón</translation>
    </message>
    <message>
      <source>Pattern</source>
      <translation>Patrón</translation>
    </message>
    <message>
      <source>Share of the variance</source>
      <translation>Fracción de la varianza</translation>
    </message>
    <message>
      <source>Mean power spectrum</source>
      <translation>Espectro de potencia medio</translation>
    </message>
    <message>
      <source>Harmonic</source>
      <translation>Armónico</translation>
    </message>
    <message>
      <source>Amplitude</source>
      <translation>Amplitud</translation>
    </message>
    <message>
      <source>Choice of the nuclei; lower is better</source>
      <translation>Elección de los núcleos; más bajo es mejor</translation>
    </message>
    <message>
      <source>Total average variance</source>
      <translation>Varianza media total</translation>
    </message>
    <message>
      <source>but single zones are missed by up to {miss:.2%}</source>
      <translation>pero en zonas sueltas el error llega al {miss:.2%}</translation>
    </message>
    <message>
      <source>after the chance in small numbers has been taken out</source>
      <translation>una vez descontado el azar de los números pequeños</translation>
    </message>
    <message>
      <source>and every zone keeps its total exactly</source>
      <translation>y cada zona conserva exactamente su total</translation>
    </message>
    <message>
      <source>and every zone keeps its mean exactly</source>
      <translation>y cada zona conserva exactamente su media</translation>
    </message>
    <message>
      <source>This map spreads {field}, {total} in all, from {zones} zones over cells of {size}, {kept}.</source>
      <translation>Este mapa reparte {field}, {total} en total, de {zones} zonas sobre celdas de {size}, {kept}.</translation>
    </message>
    <message>
      <source>This map shows {field} from {zones} zones on cells of {size}, {kept}.</source>
      <translation>Este mapa muestra {field} de {zones} zonas en celdas de {size}, {kept}.</translation>
    </message>
    <message>
      <source>Half of it lies on about {share}% of the land.</source>
      <translation>La mitad está en cerca del {share}% de la tierra.</translation>
    </message>
    <message>
      <source>On nine tenths of the land it lies between {low} and {high}.</source>
      <translation>En nueve décimas partes de la tierra está entre {low} y {high}.</translation>
    </message>
    <message>
      <source>To see how sure a map this large is, ask for its relative uncertainty.</source>
      <translation>Para ver cuán seguro es un mapa tan grande, pida su incertidumbre relativa.</translation>
    </message>
    <message>
      <source>In a typical cell, the true amount is 90% likely to lie between {low:.0%} and {high:.0%} of the estimate.</source>
      <translation>En una celda típica, la cantidad real está con un 90% de probabilidad entre el {low:.0%} y el {high:.0%} de la estimación.</translation>
    </message>
    <message>
      <source>In a typical cell, the true value is 90% likely to lie within {reach} of the estimate.</source>
      <translation>En una celda típica, el valor real está con un 90% de probabilidad a menos de {reach} de la estimación.</translation>
    </message>
    <message>
      <source>Patched</source>
      <translation>Por parches</translation>
    </message>
    <message>
      <source>Spline at the stations (SSR 1)</source>
      <translation>Spline en las estaciones (SSR 1)</translation>
    </message>
    <message>
      <source>Spline on the cells (SSR 2)</source>
      <translation>Spline en las celdas (SSR 2)</translation>
    </message>
    <message>
      <source>Published model</source>
      <translation>Modelo publicado</translation>
    </message>
    <message>
      <source>Published model with covariates</source>
      <translation>Modelo publicado con covariables</translation>
    </message>
    <message>
      <source>Kernel regression</source>
      <translation>Regresión de núcleo</translation>
    </message>
    <message>
      <source>Regression dasymetric mapping</source>
      <translation>Mapeo dasimétrico por regresión</translation>
    </message>
    <message>
      <source>Automatic model</source>
      <translation>Modelo automático</translation>
    </message>
    <message>
      <source>{best} comes closest: it misplaces {share:.1%}, against {other:.1%} for {second}.</source>
      <translation>{best} es el que más se acerca: ubica mal el {share:.1%}, frente al {other:.1%} de {second}.</translation>
    </message>
    <message>
      <source>That rests on one set of zones, so its spread is unknown.</source>
      <translation>Eso se basa en un solo conjunto de zonas, así que su dispersión se desconoce.</translation>
    </message>
    <message>
      <source>Over {count} repeats it misplaces {low:.1%} to {high:.1%}, and is ahead in {wins}, so its lead {is_sure}.</source>
      <translation>En {count} repeticiones ubica mal del {low:.1%} al {high:.1%}, y gana en {wins}, así que su ventaja {is_sure}.</translation>
    </message>
    <message>
      <source>is clear</source>
      <translation>es clara</translation>
    </message>
    <message>
      <source>may be chance</source>
      <translation>puede ser casual</translation>
    </message>
    <message>
      <source>The default does about as well, so use {tool}.</source>
      <translation>La opción predeterminada rinde casi igual, así que use {tool}.</translation>
    </message>
    <message>
      <source>Use {tool}.</source>
      <translation>Use {tool}.</translation>
    </message>
    <message>
      <source>its defaults</source>
      <translation>sus valores predeterminados</translation>
    </message>
    <message>
      <source>“{tool}” with {setting}</source>
      <translation>“{tool}” con {setting}</translation>
    </message>
    <message>
      <source>and the same covariates</source>
      <translation>y las mismas covariables</translation>
    </message>
    <message>
      <source>and no covariates</source>
      <translation>y sin covariables</translation>
    </message>
    <message>
      <source>The map was solved in {count} tile(s).</source>
      <translation>El mapa se resolvió en {count} tesela(s).</translation>
    </message>
    <message>
      <source>Water</source>
      <translation>Agua</translation>
    </message>
    <message>
      <source>Park</source>
      <translation>Parque</translation>
    </message>
    <message>
      <source>Open land</source>
      <translation>Terreno abierto</translation>
    </message>
    <message>
      <source>Housing</source>
      <translation>Viviendas</translation>
    </message>
    <message>
      <source>Dense housing</source>
      <translation>Viviendas densas</translation>
    </message>
    <message>
      <source>Offices</source>
      <translation>Oficinas</translation>
    </message>
    <message>
      <source>“{name}” has the shape {found}, but must have the shape {wanted}.</source>
      <translation>“{name}” tiene la forma {found}, pero debe tener la forma {wanted}.</translation>
    </message>
    <message>
      <source>“{name}” is {value}, but must be one of: {options}.</source>
      <translation>“{name}” es {value}, pero debe ser uno de: {options}.</translation>
    </message>
    <message>
      <source>“{name}” is {value}, but must be a number above 0.</source>
      <translation>“{name}” es {value}, pero debe ser un número mayor que 0.</translation>
    </message>
    <message>
      <source>A scheduler was given, but Dask is not installed here. Leave the scheduler empty to use this machine, or install the package “distributed” (see docs/cluster.md).</source>
      <translation>Se indicó un planificador, pero Dask no está instalado aquí. Deje vacío el planificador para usar este equipo, o instale el paquete “distributed” (vea docs/cluster.md).</translation>
    </message>
    <message>
      <source>The scheduler at {address} cannot be reached: {reason}</source>
      <translation>No se puede llegar al planificador en {address}: {reason}</translation>
    </message>
    <message>
      <source>Every worker needs version {version} of css_core, but these have another version or none: {workers}.</source>
      <translation>Cada trabajador necesita la versión {version} de css_core, pero estos tienen otra o ninguna: {workers}.</translation>
    </message>
    <message>
      <source>The scheduler at {address} has no workers.</source>
      <translation>El planificador en {address} no tiene trabajadores.</translation>
    </message>
    <message>
      <source>The cluster could not run a task: {reason}</source>
      <translation>El clúster no pudo ejecutar una tarea: {reason}</translation>
    </message>
    <message>
      <source>The truth must be a number of 0 or more in every cell, and not 0 everywhere.</source>
      <translation>El valor verdadero debe ser un número igual o mayor que 0 en cada celda, y no 0 en todas.</translation>
    </message>
    <message>
      <source>The number of stations must be from 1 to {most}, the number of cells with activity.</source>
      <translation>El número de estaciones debe estar entre 1 y {most}, el número de celdas con actividad.</translation>
    </message>
    <message>
      <source>Comparing by merging needs at least {least} zones that do not overlap, with totals that are not all 0.</source>
      <translation>La comparación por unión necesita al menos {least} zonas que no se solapen, con totales que no sean todos 0.</translation>
    </message>
    <message>
      <source>The OSQP solver was chosen.</source>
      <translation>Se eligió el solucionador OSQP.</translation>
    </message>
    <message>
      <source>The solver stopped before it converged for {fields}. Every total is still kept exactly; allow more iterations for a smoother map.</source>
      <translation>El solucionador se detuvo antes de converger para {fields}. Cada total se conserva igualmente con exactitud; permita más iteraciones para un mapa más suave.</translation>
    </message>
    <message>
      <source>The totals of {fields} show no effect of any covariate, so covariates hardly change that map. To share totals in proportion to a layer, give it as weights, or give its classes known weights.</source>
      <translation>Los totales de {fields} no muestran efecto de ninguna covariable, así que las covariables apenas cambian ese mapa. Para repartir los totales en proporción a una capa, dela como pesos, o dé pesos conocidos a sus clases.</translation>
    </message>
    <message>
      <source>The level of an interval must lie between 0 and 1.</source>
      <translation>El nivel de un intervalo debe estar entre 0 y 1.</translation>
    </message>
    <message>
      <source>Parts of a whole cannot be fitted to the raw answer.</source>
      <translation>Las partes de un todo no se pueden ajustar a la respuesta en bruto.</translation>
    </message>
    <message>
      <source>Forgetting must be above 0 and at most 1.</source>
      <translation>El factor de olvido debe ser mayor que 0 y como máximo 1.</translation>
    </message>
    <message>
      <source>A stream of rates, means or signed totals cannot use covariates.</source>
      <translation>Un flujo de tasas, medias o totales con signo no puede usar covariables.</translation>
    </message>
    <message>
      <source>A time must be a finite number.</source>
      <translation>Un tiempo debe ser un número finito.</translation>
    </message>
    <message>
      <source>The stream has had no update yet.</source>
      <translation>El flujo aún no ha recibido ninguna actualización.</translation>
    </message>
    <message>
      <source>No zone in the area has both its cases and a population.</source>
      <translation>Ninguna zona del área tiene a la vez sus casos y una población.</translation>
    </message>
    <message>
      <source>{count} zone(s) have {amount:.10g} cases but no population, so those cases are in no rate: {zones}.</source>
      <translation>{count} zona(s) tienen {amount:.10g} casos pero no población, así que esos casos no entran en ninguna tasa: {zones}.</translation>
    </message>
    <message>
      <source>Rates cannot be shrunk where zones lie inside each other, since their cases would count twice. Use one set of boundaries, or turn shrinking off.</source>
      <translation>Las tasas no se pueden acercar a sus vecinas si unas zonas están dentro de otras, pues sus casos contarían dos veces. Use un solo conjunto de límites, o desactive esa opción.</translation>
    </message>
    <message>
      <source>On a map this large the mesh follows the zones, and cannot show detail as fine as λ = {smoothing:g} asks for. It suits λ near {usual:g}.</source>
      <translation>En un mapa tan grande la malla sigue las zonas, y no puede mostrar el detalle que pide λ = {smoothing:g}. Es adecuada para λ cerca de {usual:g}.</translation>
    </message>
    <message>
      <source>{count} zone(s) have a total but only targets whose weight is 0, so it is shared by their size: {zones}.</source>
      <translation>{count} zona(s) tienen un total pero solo destinos de peso 0, así que se reparte según su tamaño: {zones}.</translation>
    </message>
    <message>
      <source>No target takes {amount:.10g} of the {total:.10g} in {field}. It lies in {count} zone(s): {zones}.</source>
      <translation>Ningún destino recibe {amount:.10g} de los {total:.10g} de {field}. Está en {count} zona(s): {zones}.</translation>
    </message>
    <message>
      <source>The targets overlap, so at least {amount:.6g} of {field} counts more than once.</source>
      <translation>Los destinos se solapan, así que al menos {amount:.6g} de {field} cuenta más de una vez.</translation>
    </message>
    <message>
      <source>The example has room for at most {most} stations or districts.</source>
      <translation>El ejemplo tiene sitio para {most} estaciones o distritos como máximo.</translation>
    </message>
    <message>
      <source>Field {fields} has negative or infinite values, at {zones}. Correct them; if they are codes for missing data, such as -9999, make them NULL. If they are balances, such as net migration, say that the values are signed totals.</source>
      <translation>El campo {fields} tiene valores negativos o infinitos, en {zones}. Corríjalos; si son códigos de dato ausente, como -9999, póngalos a NULL. Si son saldos, como la migración neta, indique que los valores son totales con signo.</translation>
    </message>
    <message>
      <source>Field {fields} has no value in any zone of the area.</source>
      <translation>El campo {fields} no tiene valor en ninguna zona del área.</translation>
    </message>
    <message>
      <source>{count} zone(s) have a NULL value in {fields}, which is treated as unknown, not as 0: {zones}.</source>
      <translation>{count} zona(s) tienen un valor NULL en {fields}, que se trata como desconocido y no como 0: {zones}.</translation>
    </message>
    <message>
      <source>{count} zone(s) or station(s) have no geometry or no cell, so their values are unplaced and not on the map: {zones}.</source>
      <translation>{count} zona(s) o estación(es) no tienen geometría o celda, así que sus valores quedan sin ubicar y no están en el mapa: {zones}.</translation>
    </message>
    <message>
      <source>Field {fields} has the value {value:.12g}, at {zones}. It is a usual code for missing data, and lies far from the other values. Make it NULL; if it is a real value, change it slightly.</source>
      <translation>El campo {fields} tiene el valor {value:.12g}, en {zones}. Es un código habitual de dato ausente, y está lejos de los demás valores. Póngalo a NULL; si es un valor real, cámbielo ligeramente.</translation>
    </message>
    <message>
      <source>Covariate {names} has infinite values.</source>
      <translation>La covariable {names} tiene valores infinitos.</translation>
    </message>
    <message>
      <source>Covariate {names} is constant, duplicated or collinear with others, and was dropped.</source>
      <translation>La covariable {names} es constante, está duplicada o es colineal con otras, y se descartó.</translation>
    </message>
    <message>
      <source>Covariate {names} has gaps in {count} cell(s), which are treated as neutral.</source>
      <translation>La covariable {names} tiene huecos en {count} celda(s), que se tratan como neutros.</translation>
    </message>
    <message>
      <source>{count} zone(s) with no value have land that borders no zone with a value, so that land is NoData: {zones}.</source>
      <translation>{count} zona(s) sin valor tienen terreno que no linda con ninguna zona con valor, así que ese terreno queda sin datos: {zones}.</translation>
    </message>
    <message>
      <source>Zones with no value in {fields} were filled from their neighbours. That puts {amount:.6g} on the map, beyond the known totals.</source>
      <translation>Las zonas sin valor en {fields} se rellenaron a partir de sus vecinas. Eso pone {amount:.6g} en el mapa, además de los totales conocidos.</translation>
    </message>
    <message>
      <source>The denominator must be a number of 0 or more, and not 0 everywhere: see {zones}.</source>
      <translation>El denominador debe ser un número igual o mayor que 0, y no 0 en todas partes: vea {zones}.</translation>
    </message>
    <message>
      <source>{count} zone(s) have a total but weights that are all 0, so it is spread without weights: {zones}.</source>
      <translation>{count} zona(s) tienen un total pero todos sus pesos son 0, así que se reparte sin pesos: {zones}.</translation>
    </message>
    <message>
      <source>The means of overlapping zones cannot all be kept under the maximum: {zones} cannot agree with {others}.</source>
      <translation>No se pueden mantener bajo el máximo todas las medias de las zonas solapadas: {zones} no puede concordar con {others}.</translation>
    </message>
    <message>
      <source>Whole numbers and parts of a whole need zones that lie apart or one inside another, but these cross or lack a value: {zones}. Use one set of boundaries, or read the totals as separate amounts.</source>
      <translation>Los números enteros y las partes de un todo necesitan zonas separadas o unas dentro de otras, pero estas se cruzan o carecen de valor: {zones}. Use un solo conjunto de límites, o lea los totales como cantidades separadas.</translation>
    </message>
    <message>
      <source>Soft vicinities go with the Gaussian kernel only.</source>
      <translation>Las vecindades suaves van solo con el núcleo gaussiano.</translation>
    </message>
    <message>
      <source>The saved stream was made by an earlier version, which read these zones or weights differently. Its times and values were kept, and learnt again on the zones as they are now read. The effects of its covariates could not be kept.</source>
      <translation>El flujo guardado procede de una versión anterior, que leía estas zonas o pesos de otro modo. Sus tiempos y valores se conservaron, y se aprendieron de nuevo sobre las zonas tal como se leen ahora. Los efectos de sus covariables no se pudieron conservar.</translation>
    </message>
    <message>
      <source>The saved stream was made by an earlier version, which read these zones or weights differently. Its times and values were kept, and learnt again on the zones as they are now read.</source>
      <translation>El flujo guardado procede de una versión anterior, que leía estas zonas o pesos de otro modo. Sus tiempos y valores se conservaron, y se aprendieron de nuevo sobre las zonas tal como se leen ahora.</translation>
    </message>
    <message>
      <source>Zones are numbered from 0 to {last}.</source>
      <translation>Las zonas se numeran de 0 a {last}.</translation>
    </message>
    <message>
      <source>These zones have two different values for one time: {zones}.</source>
      <translation>Estas zonas tienen dos valores distintos para un mismo instante: {zones}.</translation>
    </message>
    <message>
      <source>The state file {path} does not exist.</source>
      <translation>El archivo de estado {path} no existe.</translation>
    </message>
    <message>
      <source>The state file {path} was written by a newer version. Update to read it.</source>
      <translation>El archivo de estado {path} fue escrito por una versión más reciente. Actualice para leerlo.</translation>
    </message>
    <message>
      <source>{path} is damaged, or is not a saved stream. It was left as it is.</source>
      <translation>{path} está dañado, o no es un flujo guardado. Se dejó como estaba.</translation>
    </message>
    <message>
      <source>The saved stream belongs to other zones, cells, weights or fields. Use those that it was made with, or start a new stream.</source>
      <translation>El flujo guardado pertenece a otras zonas, celdas, pesos o campos. Use aquellos con los que se creó, o empiece un flujo nuevo.</translation>
    </message>
    <message>
      <source>A cell size of {size:g} gives {cells:.3g} cells, which is too many: they need about {needed:.3g} GB of memory, and {free:.3g} GB is available. A cell size of {coarser:g} would fit.</source>
      <translation>Un tamaño de celda de {size:g} da {cells:.3g} celdas, que son demasiadas: necesitan unos {needed:.3g} GB de memoria, y hay {free:.3g} GB disponibles. Un tamaño de {coarser:g} cabría.</translation>
    </message>
    <message>
      <source>At a cell size of {size:g} the shore is too long for the memory that is available. A cell size of {coarser:g} would fit.</source>
      <translation>Con un tamaño de celda de {size:g} la costa es demasiado larga para la memoria disponible. Un tamaño de {coarser:g} cabría.</translation>
    </message>
    <message>
      <source>{count} fields are too many; the limit is {limit}.</source>
      <translation>{count} campos son demasiados; el límite es {limit}.</translation>
    </message>
    <message>
      <source>Layer “{layer}” has {count:,} features, and the limit is {limit:,}. Filter or clip it to the area, or run one region at a time.</source>
      <translation>La capa “{layer}” tiene {count:,} objetos, y el límite es {limit:,}. Fíltrela o recórtela al área, o procese una región cada vez.</translation>
    </message>
    <message>
      <source>Layer “{layer}” has {count:,} features with about {vertices:.2g} vertices, which are too many to hold at once in {free:.3g} GB of memory. Simplify them, use their centroids, or run one region at a time.</source>
      <translation>La capa “{layer}” tiene {count:,} objetos con unos {vertices:.2g} vértices, demasiados para tenerlos a la vez en {free:.3g} GB de memoria. Simplifíquelos, use sus centroides o procese una región cada vez.</translation>
    </message>
    <message>
      <source>Raster “{layer}” is too large: the limit is {limit:,} pixels with data, within {free:.3g} GB of memory. Clip it to the area, or take fewer bands.</source>
      <translation>El ráster “{layer}” es demasiado grande: el límite es {limit:,} píxeles con datos, dentro de {free:.3g} GB de memoria. Recórtelo al área, o tome menos bandas.</translation>
    </message>
    <message>
      <source>A cell size of {size:g} gives {cells:.3g} cells, which is too many: the limit is {limit:.3g}. A cell size of {coarser:g} would fit.</source>
      <translation>Un tamaño de celda de {size:g} da {cells:.3g} celdas, que son demasiadas: el límite es {limit:.3g}. Un tamaño de {coarser:g} cabría.</translation>
    </message>
    <message>
      <source>The weights can hold only one set of features.</source>
      <translation>Los pesos solo pueden contener un conjunto de objetos.</translation>
    </message>
    <message>
      <source>The weights have negative or infinite values. Use 0 or NoData where nothing belongs.</source>
      <translation>Los pesos tienen valores negativos o infinitos. Use 0 o SinDatos donde no corresponde nada.</translation>
    </message>
    <message>
      <source>The values of features must be 0 or more, and finite: see {features}.</source>
      <translation>Los valores de los objetos deben ser 0 o más, y finitos: vea {features}.</translation>
    </message>
    <message>
      <source>A geometry is not a point, a line or a polygon.</source>
      <translation>Una geometría no es un punto, una línea ni un polígono.</translation>
    </message>
    <message>
      <source>Features must be all points, all lines or all polygons.</source>
      <translation>Los objetos deben ser todos puntos, todos líneas o todos polígonos.</translation>
    </message>
    <message>
      <source>A feature has coordinates that are not finite.</source>
      <translation>Un objeto tiene coordenadas que no son finitas.</translation>
    </message>
    <message>
      <source>log</source>
      <translation>logarítmica</translation>
    </message>
    <message>
      <source>fourth root</source>
      <translation>de raíz cuarta</translation>
    </message>
    <message>
      <source>square root</source>
      <translation>de raíz cuadrada</translation>
    </message>
    <message>
      <source>{scale} scale, tension {tension:g}, zone noise {noise:g}, station pull {pull:.2f}</source>
      <translation>escala {scale}, tensión {tension:g}, ruido de zona {noise:g}, atracción de las estaciones {pull:.2f}</translation>
    </message>
    <message>
      <source>additive</source>
      <translation>aditiva</translation>
    </message>
    <message>
      <source>{components} components need at least as many times, but there are {times}.</source>
      <translation>{components} componentes necesitan al menos otros tantos instantes, pero hay {times}.</translation>
    </message>
    <message>
      <source>Every site has the same series, so there is no pattern to map.</source>
      <translation>Todos los sitios tienen la misma serie, así que no hay ningún patrón que cartografiar.</translation>
    </message>
    <message>
      <source>{sites} sites with {times} times need about {needed:.3g} GB of memory, which is more than is available. Use larger cells, or fewer times.</source>
      <translation>{sites} sitios con {times} instantes necesitan unos {needed:.3g} GB de memoria, más de la disponible. Use celdas más grandes o menos instantes.</translation>
    </message>
    <message>
      <source>The number of nuclei must be from 2 to {sites}, the number of sites.</source>
      <translation>El número de núcleos debe estar entre 2 y {sites}, el número de sitios.</translation>
    </message>
    <message>
      <source>These times and this period allow 1 to {most} harmonics.</source>
      <translation>Estos instantes y este periodo permiten de 1 a {most} armónicos.</translation>
    </message>
    <message>
      <source>No site has a reading of 0 or more to smooth.</source>
      <translation>Ningún sitio tiene una lectura igual o mayor que 0 que suavizar.</translation>
    </message>
    <message>
      <source>Smoothing in time needs at least three different times.</source>
      <translation>El suavizado en el tiempo necesita al menos tres instantes distintos.</translation>
    </message>
    <message>
      <source>A series or a position has infinite values.</source>
      <translation>Una serie o una posición tiene valores infinitos.</translation>
    </message>
    <message>
      <source>Patterns need at least {least_times} times and {least_sites} sites with data, but there are {times} time(s) and {sites} site(s).</source>
      <translation>Los patrones necesitan al menos {least_times} instantes y {least_sites} sitios con datos, pero hay {times} instante(s) y {sites} sitio(s).</translation>
    </message>
    <message>
      <source>{count} site(s) have no data or no position, and get no scores: {zones}.</source>
      <translation>{count} sitio(s) no tienen datos o posición, y no reciben puntuaciones: {zones}.</translation>
    </message>
    <message>
      <source>{count} site(s) have missing readings, which were bridged from the times around them: {zones}.</source>
      <translation>{count} sitio(s) tienen lecturas ausentes, que se completaron con los instantes vecinos: {zones}.</translation>
    </message>
    <message>
      <source>Series with negative values cannot be scaled by their own mean: see {zones}.</source>
      <translation>Las series con valores negativos no se pueden escalar por su propia media: vea {zones}.</translation>
    </message>
    <message>
      <source>A maximum goes with rates and means, not with totals.</source>
      <translation>Un máximo va con tasas y medias, no con totales.</translation>
    </message>
    <message>
      <source>The maximum must be one finite number.</source>
      <translation>El máximo debe ser un único número finito.</translation>
    </message>
    <message>
      <source>Parts of a whole must be totals that are not signed.</source>
      <translation>Las partes de un todo deben ser totales sin signo.</translation>
    </message>
    <message>
      <source>Whole numbers go with totals, not with rates and means.</source>
      <translation>Los números enteros van con totales, no con tasas y medias.</translation>
    </message>
    <message>
      <source>The seed must be a whole number of 0 or more.</source>
      <translation>La semilla debe ser un número entero de 0 o más.</translation>
    </message>
    <message>
      <source>The total field must be one of the fields, with its parts beside it, and must not be a part itself.</source>
      <translation>El campo del total debe ser uno de los campos, junto a sus partes, y no puede ser él mismo una parte.</translation>
    </message>
    <message>
      <source>Field {fields} is above the maximum of {maximum:g}, in {zones}. Correct the values, or raise the maximum.</source>
      <translation>El campo {fields} supera el máximo de {maximum:g}, en {zones}. Corrija los valores o suba el máximo.</translation>
    </message>
    <message>
      <source>The parts {fields} add up to more than their total, {total}, in {zones}. Correct them, or leave out a part that another includes.</source>
      <translation>Las partes {fields} suman más que su total, {total}, en {zones}. Corríjalas, u omita una parte que otra ya incluya.</translation>
    </message>
    <message>
      <source>The rates of {fields} are all whole numbers below their denominator, so they look like counts. If they are, use “Map a Rate”, which divides them by it.</source>
      <translation>Las tasas de {fields} son todas enteros menores que su denominador, así que parecen recuentos. Si lo son, use “Cartografiar una tasa”, que los divide por él.</translation>
    </message>
    <message>
      <source>The values of {fields} lie between 0 and 100, but the map reaches {peak:.5g}. If they are percentages, set the maximum (MAXIMUM) to 100.</source>
      <translation>Los valores de {fields} están entre 0 y 100, pero el mapa llega a {peak:.5g}. Si son porcentajes, fije el máximo (MAXIMUM) en 100.</translation>
    </message>
    <message>
      <source>Field {fields} has totals that are not whole, such as {value:.12g}, in {zones}. Whole numbers cannot add up to them: round the totals first.</source>
      <translation>El campo {fields} tiene totales no enteros, como {value:.12g}, en {zones}. Los números enteros no pueden sumarlos: redondee antes los totales.</translation>
    </message>
    <message>
      <source>Every row must have a time.</source>
      <translation>Cada fila debe tener un instante.</translation>
    </message>
    <message>
      <source>Every row must have the position of a zone, counted from 0.</source>
      <translation>Cada fila debe tener la posición de una zona, contada desde 0.</translation>
    </message>
    <message>
      <source>Several rows have the same time, for {zones}.</source>
      <translation>Varias filas tienen el mismo instante, para {zones}.</translation>
    </message>
    <message>
      <source>Part of the area has no place on the output's pixels. Check the output CRS and the reference raster.</source>
      <translation>Parte del área no tiene lugar en los píxeles de la salida. Compruebe el SRC de salida y el ráster de referencia.</translation>
    </message>
    <message>
      <source>The totals of overlapping zones contradict each other: {zones} cannot agree with {others}. Each total must count all that lies inside its zone. If they are separate amounts, which add, set how overlapping zones are read.</source>
      <translation>Los totales de las zonas solapadas se contradicen: {zones} no puede concordar con {others}. Cada total debe contar todo lo que hay dentro de su zona. Si son cantidades separadas, que se suman, indique cómo se leen las zonas solapadas.</translation>
    </message>
    <message>
      <source>{reason} This needs the Python package OSQP, which is not installed. To install it, close QGIS and run one command.
Windows, in the OSGeo4W Shell: python -m pip install --user --no-deps osqp jinja2 markupsafe
macOS, in Terminal: the same command, with the python inside QGIS.app/Contents/MacOS
Linux: python3 -m pip install --user --break-system-packages --no-deps osqp jinja2 markupsafe
Keep --no-deps: a second copy of numpy would break QGIS.</source>
      <translation>{reason} Esto necesita el paquete de Python OSQP, que no está instalado. Para instalarlo, cierre QGIS y ejecute una orden.
Windows, en la OSGeo4W Shell: python -m pip install --user --no-deps osqp jinja2 markupsafe
macOS, en Terminal: la misma orden, con el python de QGIS.app/Contents/MacOS
Linux: python3 -m pip install --user --break-system-packages --no-deps osqp jinja2 markupsafe
Mantenga --no-deps: una segunda copia de numpy estropearía QGIS.</translation>
    </message>
    <message>
      <source>OSQP found no usable answer (status: {status}).</source>
      <translation>OSQP no encontró una respuesta utilizable (estado: {status}).</translation>
    </message>
    <message>
      <source>The mask must hold only true and false.</source>
      <translation>La máscara debe contener solo verdadero y falso.</translation>
    </message>
    <message>
      <source>The mask must have rows, columns and at least one cell.</source>
      <translation>La máscara debe tener filas, columnas y al menos una celda.</translation>
    </message>
    <message>
      <source>The origin must be finite.</source>
      <translation>El origen debe ser finito.</translation>
    </message>
    <message>
      <source>No zone overlaps the area. Check that both layers have the right CRS.</source>
      <translation>Ninguna zona se solapa con el área. Compruebe que ambas capas tienen el SRC correcto.</translation>
    </message>
    <message>
      <source>No station is near the area. The likely cause is a wrong CRS, or swapped x and y.</source>
      <translation>Ninguna estación está cerca del área. La causa probable es un SRC erróneo, o x e y intercambiadas.</translation>
    </message>
    <message>
      <source>{count} station(s) lie outside the area, and serve the cells nearest to them if there are any: {zones}.</source>
      <translation>{count} estación(es) están fuera del área, y sirven a las celdas más cercanas a ellas, si las hay: {zones}.</translation>
    </message>
    <message>
      <source>{count} stations share a position with another, so they share a catchment and their totals add: {zones}.</source>
      <translation>{count} estaciones comparten posición con otra, así que comparten un área de servicio y sus totales se suman: {zones}.</translation>
    </message>
    <message>
      <source>The area covers only part of {count} zone(s), and each whole total goes into that part: {zones}.</source>
      <translation>El área cubre solo parte de {count} zona(s), y cada total va entero a esa parte: {zones}.</translation>
    </message>
    <message>
      <source>{count} antenna(s) have an azimuth outside 0 to 360, such as {value:g}. They are taken to have no bearing, and serve all directions: {zones}.</source>
      <translation>{count} antena(s) tienen un acimut fuera de 0 a 360, como {value:g}. Se entiende que no tienen orientación y sirven a todas las direcciones: {zones}.</translation>
    </message>
    <message>
      <source>Every cell must be a polygon with an area.</source>
      <translation>Cada celda debe ser un polígono con área.</translation>
    </message>
    <message>
      <source>{count} zones overlap: {zones}. Each value was read as the mean of all that lies inside its zone. To read them otherwise, set how overlapping zones are read.</source>
      <translation>{count} zonas se solapan: {zones}. Cada valor se leyó como la media de todo lo que hay dentro de su zona. Para leerlos de otro modo, indique cómo se leen las zonas solapadas.</translation>
    </message>
    <message>
      <source>{count} zones overlap: {zones}. Their values were read as separate, and are averaged where they overlap. To read them otherwise, set how overlapping zones are read.</source>
      <translation>{count} zonas se solapan: {zones}. Sus valores se leyeron como separados, y se promedian donde se solapan. Para leerlos de otro modo, indique cómo se leen las zonas solapadas.</translation>
    </message>
    <message>
      <source>{count} zones overlap: {zones}. Each total was read as counting all that lies inside its zone. The totals of {field} add up to {added:.10g}, and the map holds {held:.10g}. To read them otherwise, set how overlapping zones are read.</source>
      <translation>{count} zonas se solapan: {zones}. Se entendió que cada total cuenta todo lo que hay dentro de su zona. Los totales de {field} suman {added:.10g}, y el mapa contiene {held:.10g}. Para leerlos de otro modo, indique cómo se leen las zonas solapadas.</translation>
    </message>
    <message>
      <source>{count} zones overlap: {zones}. Their totals were read as separate amounts, which add. The totals of {field} add up to {added:.10g}, and the map holds {held:.10g}. To read them otherwise, set how overlapping zones are read.</source>
      <translation>{count} zonas se solapan: {zones}. Sus totales se leyeron como cantidades separadas, que se suman. Los totales de {field} suman {added:.10g}, y el mapa contiene {held:.10g}. Para leerlos de otro modo, indique cómo se leen las zonas solapadas.</translation>
    </message>
    <message>
      <source>A geometry is neither a polygon nor a multipolygon.</source>
      <translation>Una geometría no es ni un polígono ni un multipolígono.</translation>
    </message>
    <message>
      <source>A polygon has coordinates that are not finite.</source>
      <translation>Un polígono tiene coordenadas que no son finitas.</translation>
    </message>
    <message>
      <source>There is no polygon with an area.</source>
      <translation>No hay ningún polígono con área.</translation>
    </message>
    <message>
      <source>There must be at least one station, with finite coordinates.</source>
      <translation>Debe haber al menos una estación, con coordenadas finitas.</translation>
    </message>
    <message>
      <source>A maximum range must be above 0.</source>
      <translation>Un alcance máximo debe ser mayor que 0.</translation>
    </message>
    <message>
      <source>The area is too small to be seen with cells of this size.</source>
      <translation>El área es demasiado pequeña para verse con celdas de este tamaño.</translation>
    </message>
    <message>
      <source>Labels must be whole numbers from 0 up, and -1 outside.</source>
      <translation>Las etiquetas deben ser números enteros desde 0, y -1 en el exterior.</translation>
    </message>
    <message>
      <source>“zones” must be built with one of the Zones.from_ methods.</source>
      <translation>“zones” debe construirse con uno de los métodos Zones.from_.</translation>
    </message>
    <message>
      <source>In “{layer}”, row {row} opens a quotation mark that is never closed.</source>
      <translation>En “{layer}”, la fila {row} abre unas comillas que nunca se cierran.</translation>
    </message>
    <message>
      <source>Position(s) {rows}</source>
      <translation>Posición(es) {rows}</translation>
    </message>
    <message>
      <source>{place}: “{value}” is ambiguous, since its separator could mark thousands or decimals. Remove the thousands separators, or convert the field to numbers.</source>
      <translation>{place}: “{value}” es ambiguo, porque su separador puede marcar miles o decimales. Quite los separadores de miles, o convierta el campo en números.</translation>
    </message>
    <message>
      <source>{place}: “{value}” is not a number, or not in the style of the other rows. Correct it, or make it NULL if it is unknown.</source>
      <translation>{place}: “{value}” no es un número, o no sigue el estilo de las demás filas. Corríjalo, o póngalo a NULL si se desconoce.</translation>
    </message>
    <message>
      <source>The decimal separator must be a point or a comma.</source>
      <translation>El separador decimal debe ser un punto o una coma.</translation>
    </message>
    <message>
      <source>{count} value(s) are marked as suppressed or missing, and count as unknown: {marks}. Write 0 where a mark means none.</source>
      <translation>{count} valor(es) están marcados como suprimidos o ausentes, y cuentan como desconocidos: {marks}. Escriba 0 donde una marca signifique ninguno.</translation>
    </message>
    <message>
      <source>{count} value(s) carry a flag, as provisional figures do, and are used as they are: {marks}.</source>
      <translation>{count} valor(es) llevan una marca, como las cifras provisionales, y se usan tal cual: {marks}.</translation>
    </message>
    <message>
      <source>In “{layer}”, row(s) {rows} are titles, headings or notes, and not data.</source>
      <translation>En “{layer}”, la(s) fila(s) {rows} son títulos, encabezados o notas, y no datos.</translation>
    </message>
    <message>
      <source>“{layer}” is not in UTF-8, and was read as {encoding}. If its names look wrong, save it as UTF-8. Numbers do not depend on it.</source>
      <translation>“{layer}” no está en UTF-8, y se leyó como {encoding}. Si sus nombres parecen erróneos, guárdelo en UTF-8. Los números no dependen de ello.</translation>
    </message>
    <message>
      <source>“{layer}” has no rows of data.</source>
      <translation>“{layer}” no tiene filas de datos.</translation>
    </message>
    <message>
      <source>In “{layer}”, row(s) {rows} have more values than there are column names. Name every column, and put quotation marks round values that hold the separator.</source>
      <translation>En “{layer}”, la(s) fila(s) {rows} tienen más valores que nombres de columna. Nombre todas las columnas, y ponga entre comillas los valores que contengan el separador.</translation>
    </message>
    <message>
      <source>“{layer}” has no sheet “{sheet}”. Its sheets are: {sheets}.</source>
      <translation>“{layer}” no tiene la hoja “{sheet}”. Sus hojas son: {sheets}.</translation>
    </message>
    <message>
      <source>Several sheets of “{layer}” could be meant: {sheets}. Choose one of them.</source>
      <translation>Podría tratarse de varias hojas de “{layer}”: {sheets}. Elija una de ellas.</translation>
    </message>
    <message>
      <source>“{layer}” cannot be read: it is damaged, locked by a password, or in an old format. Save it again as XLSX, ODS or CSV.</source>
      <translation>No se puede leer “{layer}”: está dañado, protegido con contraseña o en un formato antiguo. Guárdelo de nuevo como XLSX, ODS o CSV.</translation>
    </message>
    <message>
      <source>“{layer}” has no column {missing}. Its columns are: {names}.</source>
      <translation>“{layer}” no tiene la columna {missing}. Sus columnas son: {names}.</translation>
    </message>
    <message>
      <source>“{layer}”, column “{field}”, row(s) {rows}</source>
      <translation>“{layer}”, columna “{field}”, fila(s) {rows}</translation>
    </message>
    <message>
      <source>In “{layer}”, entry {number} holds the grand totals, and was left out.</source>
      <translation>En “{layer}”, la entrada {number} contiene los totales generales, y se omitió.</translation>
    </message>
    <message>
      <source>In “{layer}”, entry {number} looks like a row of grand totals, and was left out. If it is a station, give it a position and a name of its own.</source>
      <translation>En “{layer}”, la entrada {number} parece una fila de totales generales, y se omitió. Si es una estación, dele una posición y un nombre propio.</translation>
    </message>
    <message>
      <source>Zones that overlap cannot be solved in tiles, unless their totals are read as separate amounts. Choose a larger cell size, so that the map fits in memory.</source>
      <translation>Las zonas solapadas no se pueden resolver por teselas, salvo que sus totales se lean como cantidades separadas. Elija un tamaño de celda mayor, para que el mapa quepa en memoria.</translation>
    </message>
    <message>
      <source>A spline with covariates or measurements cannot be solved in tiles. Choose a larger cell size, so that the map fits in memory.</source>
      <translation>Un spline con covariables o mediciones no se puede resolver en teselas. Elija celdas más grandes, para que el mapa quepa en memoria.</translation>
    </message>
  </context>
</TS>
