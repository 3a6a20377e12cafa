<?php // Harmless: it only holds the words that my.ndb looks for.
echo "planted by the example";
