-- FT2 (2048) is off for whoever has all data modes off (512), and comes from skimmers to whoever takes their FT8 (64).
UPDATE users SET hidden_modes = hidden_modes | 2048 WHERE hidden_modes & 512;
UPDATE users SET skimmer_modes = skimmer_modes | 2048 WHERE skimmer_modes & 64;
