// Package text defines the interfaces of text modules and keeps their registry.
// A module calls [Register] in its init function, and [Lookup] finds it by language
// and interface. A [Reader] joins a language's modules to make text ready to speak.
package text

import (
	"maps"
	"slices"
	"sync"
)

var registry struct {
	sync.RWMutex
	modules map[string][]any
}

// Register links a module to a language. A module implements one or more of this
// package's interfaces, is safe for concurrent use, and loads its data on first
// use. Register is meant for init functions, and panics if lang is not a
// language code or module is nil.
func Register(lang string, module any) {
	code, err := ParseLanguage(lang)
	if err != nil {
		panic("text: Register: " + err.Error())
	}
	if module == nil {
		panic("text: Register: nil module for " + lang)
	}
	registry.Lock()
	defer registry.Unlock()
	if registry.modules == nil {
		registry.modules = map[string][]any{}
	}
	registry.modules[code] = append(registry.modules[code], module)
}

// Lookup returns the module that implements the interface T for an ISO 639-3
// code. Of several, the last to be registered wins.
func Lookup[T any](lang string) (T, bool) {
	registry.RLock()
	defer registry.RUnlock()
	for _, module := range slices.Backward(registry.modules[lang]) {
		if found, ok := module.(T); ok {
			return found, true
		}
	}
	var none T
	return none, false
}

// Languages returns the sorted ISO 639-3 codes of the languages that have modules.
func Languages() []string {
	registry.RLock()
	defer registry.RUnlock()
	return slices.Sorted(maps.Keys(registry.modules))
}
