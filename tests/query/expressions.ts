// Expressions that use the whole language, and what a fuzzer may put into them.

export const BIND = { number: 1, numbers: [1, 2], pattern: "A*" };

export const EXPRESSIONS = [
  "visit = 1 AND (detector != 2 OR NOT band = 'r')",
  "visit IN (1..10:3, -5, :numbers, NULL) AND detector NOT IN (:number)",
  "(visit + 1) * 2 / 3 % 4 >= -visit.exposure_time - 1.5e3",
  "visit.timespan OVERLAPS (T'2021-09-09 03:00:00', NULL) OR visit.timespan.begin < T'mjd/59466.1/tai'",
  "visit.region OVERLAPS CIRCLE(0.1, -0.2, 0.3) AND visit.azimuth IS NOT NULL",
  "visit_detector_region.region OVERLAPS POLYGON(0, 0, 1, 0, 0, 1) AND patch.region OVERLAPS REGION('CIRCLE 0 0 1')",
  "tract.region OVERLAPS visit.region AND visit.region OVERLAPS BOX(0, 0, 1, :number)",
  "GLOB(detector.full_name, :pattern) AND NOT GLOB(run, 'r?ns/\\*[*')",
  "dataset_id = UUID('0f0e0d0c-0b0a-4908-8706-050403020100') OR ingest_date > T'2020-01-01' OR collection IN ('tag')",
  "NOT exposure.can_see_sky AND calexp.timespan OVERLAPS exposure.timespan",
];

export const ALPHABET = [
  ..."()',.:-+*/%=<>!019eT_ \n\0\\\"é\ud800",
  ...[" NOT ", " OR ", " AND ", " IN ", " IS ", " NULL ", " OVERLAPS ", "..", "1e999", "99999999999999999999"],
  ...["visit", "htm7", ".region", ".timespan", ".end", "__proto__", ":numbers", "POINT(", "--", ";"],
];
