package daemon_test

import (
	"github.com/speechd/speechd/daemon"
	_ "github.com/speechd/speechd/text/swahili"
)

// This is the main function of a speechd that links only Swahili.
func ExampleMain() {
	daemon.Main()
}
