gpio = { dc = 24; reset = 25; wr = 23; cs = 22; rd = 27;
         data = ( 5, 6, "GPIO12", 13, 16, 19, { line = 20; active_low = true; }, 21 ); };
