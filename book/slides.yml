# The slides for the class in teaching.md. `acodsa book` writes them to _build/html/slides.html.
#
# A slide has a `title`, and may have `points`, a `key` to its symbols, a question to `ask`,
# speaker's `notes`, its `minutes`, and under `link` some words with their address.
# These take a part, or a list of parts, from the built `page`, in the order written:
#   figure: some words of its description (the alt text)
#   table: some words of its caption
#   algorithm: the beginning of the box's name
#   equation: its number
#   code: a name that a cell of plain code defines
#   answer: some words of the chapter's written answer, or ""

- title: Ants, annealing and a replication
  points:
    - "The paper: Tan Hao et al. (2023), PeerJ Computer Science, DOI 10.7717/peerj-cs.1609."
    - We build its method for the travelling salesman problem, ACO-DSA, part by part.
    - Then we ask whether it does what the paper says, and which parts are worth keeping.
  notes: >-
    To replicate is to rebuild a method from its description and repeat its experiments. Serve the
    book before class with "acodsa serve", so that the links at the foot of the slides work. The arrow
    keys turn the slides, and N hides these notes. Allow two minutes a slide, and five for an activity.

- title: Visit every city once, and come home
  minutes: 0–8
  page: notebooks/01_problem
  figure: with their longest edges marked
  ask: Four cities stand on a rectangle with sides 3 and 4. How long are its three tours?
  notes: >-
    14 round the outside, and 16 and 18 for the two that cross. Ten cities have 181,440 tours, and
    forty have about 10^46, so we cannot try them all.
- title: Always go to the nearest city
  minutes: 0–8
  page: notebooks/01_problem
  algorithm: nearest neighbour
  ask: Why does such a tour usually end with a few very long edges?
  notes: >-
    It is greedy. It passes some cities by, and at the end must cross the map to collect them and
    to get home. A method that gives a good tour soon, with no promise of the best, is a heuristic.
- title: "The yardstick: percent above the optimum"
  minutes: 0–8
  page: notebooks/01_problem
  equation: 14
  key: "ℓ: the tour's length. ℓ*: the shortest tour's. SD: the paper's name for this error."
  ask: The shortest tour is 5,000 long, and yours is 5,400. What is its error?
  notes: 8%. SD is not a standard deviation here, so we call it the error.
- title: What the paper claims
  minutes: 0–8
  points:
    - Its refined ants are more accurate and faster than plain ants.
    - Annealing is better with three kinds of move, and with a computed first temperature.
    - Each of ACO-DSA's three stages improves the tour, to about 5% above the optimum.
    - Larger clusters and more proposals buy accuracy for time.
    - ACO-DSA beats the classic methods, also on a real delivery route.
  ask: Which of these do you expect to survive a replication? Note your vote.
  notes: >-
    The words will be explained as we go. Keep the votes for the last slide. Roughly, the claims
    about annealing will hold, and those about the ants' accuracy will not.

- title: An ant spins a roulette wheel
  minutes: 8–25
  page: notebooks/02_aeaco
  figure: An ant on a small map
  ask: Does the ant always go to the nearest city? Press Step, and watch.
  notes: No. The nearest has the largest slice, but any city can come up, so each ant makes another tour.
- title: How large is a slice?
  minutes: 8–25
  page: notebooks/02_aeaco
  equation: 6
  key: "P: the chance to go from i to j. τ: the pheromone on that edge. d: its length. α, β: how much each counts."
  points:
    - Ants leave a scent, pheromone, on the edges that they use, and prefer edges that have much.
  ask: Three cities lie at 1, 2 and 4, with equal pheromone. What are their chances at β = 1?
  link: {Exercise 1: "notebooks/02_aeaco.html#exercises"}
  notes: The weights are 1, 1/2 and 1/4, so the chances are 4/7, 2/7 and 1/7. Then let pairs do exercise 1.
- title: Pheromone is the colony's memory
  minutes: 8–25
  page: notebooks/02_aeaco
  equation: 10
  key: "τ: the pheromone on an edge. ρ: the share that evaporates. d: the edge's length. Q, e: constants. ℓ best: the length of this round's best tour."
  ask: Which term knows whether a tour was good?
  notes: >-
    Only the last, the elite ant's bonus. Without it this is the plain colony, ACO, and with it the
    elite colony, EACO.
- title: Watch the colony learn
  minutes: 8–25
  page: notebooks/02_aeaco
  figure: The animation's last frame
  ask: In the playground, set α to 0, and then β. What do you expect?
  link: {The playground: "notebooks/02_aeaco.html#playground-ants"}
  notes: >-
    With α = 0 the ants ignore the pheromone, and later rounds are no better than the first. With
    β = 0 they ignore distances and begin with random tours, but still learn, because short edges
    get larger deposits.
- title: "The adaptive colony, AEACO: a hint at the start"
  minutes: 8–25
  page: notebooks/02_aeaco
  equation: 11
  key: "τ(0): the first pheromone on the way into city j. a, b: the two ends of the path. d: a distance."
  ask: Which cities get the most pheromone?
  notes: >-
    Those on the straight line from a to b, which get 1. Ask the class to remember that, as the
    prose describes it, the whole sum stands under the fraction bar. It matters at the end.
- title: AEACO also limits how far an ant looks
  minutes: 8–25
  page: notebooks/02_aeaco
  figure: An ant with a reach
  ask: Which colony will give the shortest tours, ACO, EACO or AEACO?
  notes: The paper says AEACO. The next slide shows that we could not confirm that.
- title: The three colonies, run many times
  minutes: 8–25
  page: notebooks/02_aeaco
  figure: bars of the error of each colony
  key: "First reading: the method as we understood the text. Matched reading: a variant that we fitted to the paper."
  ask: Where do we disagree with the paper?
  notes: >-
    Our plain ants are far better than the paper's, and our AEACO is far worse. On a round trip its
    two ends are neighbours, so the hint makes the ants use up the cities near home first. The blue
    bars come nearer, and are explained at the end of the class.

- title: Repair one tour, move by move
  minutes: 25–42
  page: notebooks/03_msa_ratios
  figure: Three rings of eight cities
  ask: How many edges does each move replace? Which one can undo a crossing?
  notes: A swap replaces four, and the other two replace two. Only 2-opt undoes any crossing in one move.
- title: Sometimes accept a worse tour
  minutes: 25–42
  page: notebooks/03_msa_ratios
  equation: 15
  code: metropolis
  key: "P: the chance to accept a move. Δ: how much longer it makes the tour. T: the temperature."
  ask: A move costs 10. What is its chance at T = 100, at 10, and at 1?
  notes: >-
    0.90, 0.37 and about one in 22,000. A search that only goes downhill stops in the first hollow.
    A temperature is a length: the detour that the search will put up with.
- title: Start hot, and cool slowly
  minutes: 25–42
  page: notebooks/03_msa_ratios
  algorithm: annealing
  key: "T: the temperature. L: the proposals at each. ρ: the cooling factor, a little below 1."
  ask: In the playground, make metropolis always say yes. Draw the curve before you run it.
  link: {The playground: "notebooks/03_msa_ratios.html#playground-annealer"}
  notes: >-
    Write "return True". The length shoots up to that of a random tour and stays there, and the
    best tour remains the first.
- title: Uphill first
  minutes: 25–42
  page: notebooks/03_msa_ratios
  figure: For each annealing
  key: "Descent accepts only shorter tours. SA anneals with swaps alone, and MSA-1 with all three moves."
  ask: If you had to give up one of the three moves, which would you miss most?
  notes: 2-opt. The next slide shows it.
- title: Without 2-opt, no mix works
  minutes: 25–42
  page: notebooks/03_msa_ratios
  figure: Triangles of hexagons
  ask: Why is the bottom row of the right triangle the same throughout?
  notes: >-
    That row has no 2-opt. Its runs never find a better tour than the nearest-neighbour tour that
    they began with, so they all return that one.
- title: Propose what has a chance
  minutes: 25–42
  page: notebooks/03_msa_ratios
  code: near_move
  key: "The paper's moves join two random cities. A near move joins a city to one of its 8 nearest."
  ask: On 200 cities, how often are two random cities near each other? Switch the playground's proposals.
  link: {The playground: "notebooks/03_msa_ratios.html#playground-annealer"}
  notes: >-
    8 times in 199, or 4%, so most of the paper's proposals are wasted. Press "200 cities", let the
    run finish, and slide "proposals" to near. The dotted curve is the run before.

- title: Too cold and too hot
  minutes: 42–50
  page: notebooks/04_msa_temperature
  figure: For each annealing
  ask: What becomes of these three runs if the map is measured in metres, not kilometres?
  notes: >-
    Every change in length is a thousand times as large, so all three start a thousand times
    colder. A fixed temperature cannot suit every map.
- title: "MSA: let the map set the temperature"
  minutes: 42–50
  page: notebooks/04_msa_temperature
  equation: 16
  key: "E avg, E min: the mean and the least length of some random tours. p: a chance, 0.01. a: a constant, 2."
  ask: A step uphill of Δ is to have the chance p. Solve p = exp(−Δ / T) for T.
  link: {Exercise 1: "notebooks/04_msa_temperature.html#exercises"}
  notes: T = −Δ / ln p. The paper takes Δ from random tours, and divides by a to start cooler.

- title: "ACO-DSA: divide the problem by scale"
  minutes: 50–68
  page: notebooks/05_hybrid
  figure: A tour going through the three stages
  notes: >-
    Ants are good on a few cities, and slow on many. An annealer mends details well, and finds the
    overall shape slowly. So ants work within clusters, one annealing orders the clusters, and a
    second polishes the whole.
- title: Group the cities
  minutes: 50–68
  page: notebooks/05_hybrid
  figure: each city is tied to its medoid
  key: A medoid is the most central city of its cluster. Give each city to the nearest medoid, find the medoids anew, and repeat.
  ask: What can a tour no longer do, if it must finish one cluster before the next?
  notes: It cannot pass through a cluster twice, as the shortest tour often does. Only the last stage lifts that rule.
- title: Draw an entry and an exit
  minutes: 50–68
  page: notebooks/05_hybrid
  figure: Two groups of cities
  key: A roulette wheel again. The nearer a city is to the next cluster, the larger its slice.
  ask: Why not always take the closest pair?
  link: {Exercise 1: "notebooks/05_hybrid.html#exercises"}
  notes: The shortest link may force a long path inside the cluster. Drawing lets the search try other ends.
- title: Anneal the order of the clusters
  minutes: 50–68
  points:
    - Make one of the three moves, but on whole clusters.
    - A cluster with a new neighbour draws new ends, and the ants find it a new path.
    - Accept or reject the result, as any annealer does.
    - Links of the best tour gain pheromone of their own, so good ends are drawn again.
  ask: A 2-opt move reverses ten clusters. How many need new paths?
  notes: Four, the two at each changed link. The others are only walked backwards.
- title: Then anneal the cities
  minutes: 50–68
  page: notebooks/05_hybrid
  figure: The animation's last frame
  ask: What does the last stage keep of the first two?
  link: {The playground: "notebooks/05_hybrid.html#playground-hybrid"}
  notes: >-
    Less than it seems. It starts so hot that the length first rises again, and many edges change.
    In the playground, raise the second a to start colder.
- title: All our methods on the forty cities
  minutes: 50–68
  page: notebooks/05_hybrid
  figure: The scoreboard
  ask: Is this a fair race?
  notes: No. Each method had a budget of its own, and almost any method wins if it may run longer.

- title: Give every method the same time
  minutes: 68–76
  page: notebooks/08_comparisons
  figure: A panel for each budget
  key: "GA: a genetic algorithm. PSO: a particle swarm. TWO-OPT: nearest neighbour with crossings removed, restarted while time lasts."
  ask: Does the ranking change with the budget? Which comparison is the fair one?
  notes: >-
    It does. Equal time is the fairest, but time belongs to a program, so we also use the paper's
    own ratios of time. By both, ACO-DSA beats ACO and SA, and does not beat our swarm. In our
    program TWO-OPT and MSA beat it too. Table 7 has no times for those two, so their last rows are
    empty. The means are over its ten instances, of 52 to 439 cities.
- title: A plain control beats the whole method
  minutes: 68–76
  page: book/index
  figure: A bar for the final error
  key: "A control is a plain alternative that a method must beat. This one anneals a nearest-neighbour tour with near moves, and has no clusters and no ants."
  ask: Each stage of ACO-DSA improves the tour. Why does that not show that each is needed?
  notes: >-
    A cheaper stage might have done as well. The control wins on every one of the paper's instances,
    because far fewer of its proposals are wasted. Near moves are also the one change that improves
    ACO-DSA most.
- title: Do the clusters pay on clumped maps?
  minutes: 68–76
  page: notebooks/10_readings
  figure: Maps from evenly scattered to tightly clumped
  key: "The initialisation is the clusters and the ants."
  ask: Which parts of ACO-DSA would you keep for the maps on the left, and which for those on the right?
  notes: >-
    Near moves on all of them. Towards the right the clusters seem to lead 2-opt, but a second test
    on new maps could not confirm that. The first annealing adds nothing clear.

- title: As the prose describes it, the method misses the paper's errors
  minutes: 76–84
  page: book/index
  figure: Three groups of bars
  ask: Compare grey with orange. At which stages do we differ most?
  notes: At the first two, by a factor of two. The blue bars are a program with eight small changes, and the next slide shows one.
- title: Eq. 11 without its bracket helps to close the gap
  minutes: 76–84
  page: notebooks/16_gap
  figure: Two maps of one cluster
  key: "As the prose describes it: d(a,b) / (d(a,j) + d(j,b)). Without the bracket: d(a,b) / d(a,j) + d(j,b)."
  ask: We chose this variant because it fits the paper's tables. What would make you believe it?
  notes: >-
    Without the bracket, the ants serve the cities far from the exit first, and leave none behind.
    Our copy lost its fraction bars, so the typeset paper may show either form. To believe ours, we
    would want the code, or a prediction about figures that played no part in the choice.
    We predicted the paper's best runs, and the size and the pattern of its stages' times.
    All three failed, so it stays a hypothesis.

- title: The verdict
  minutes: 84–90
  page: notebooks/14_verdict
  answer: ""
  ask: How did your vote do? Which one sentence in the paper would have helped most?
  link: {Every claim: "notebooks/14_verdict.html"}
  notes: >-
    "Not reproduced" does not mean false: the description did not lead us there. Good answers are
    the exact form of Eq. 11, the ends that the ants were given, or a link to the code.
