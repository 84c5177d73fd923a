from ctt_validator.official import main

raise SystemExit(main())
