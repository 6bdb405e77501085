package main

import (
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/fastsmt/fastsmt/internal/solver"
	"github.com/fastsmt/fastsmt/models"
	"github.com/fastsmt/fastsmt/strategy"
)

func init() { commands = append(commands, newModelsCommand) }

func newModelsCommand() *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:     "models",
		Short:   "List the shipped strategies",
		Example: "  fastsmt models\n  fastsmt export QF_NIA",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			if asJSON {
				return printJSON(models.Shipped())
			}
			for _, model := range models.Shipped() {
				use := "when named with --strategy"
				if !model.BeatsDefault {
					use += ", though its held-out formulas showed no gain for certain"
				}
				fmt.Printf("%s\n  Z3        %s\n  data      %s\n  budget    %s\n  held out  %s\n  used      %s\n",
					model.Name, model.Z3Version, model.Data, model.Budget, model.HeldOut, use)
			}
			return nil
		},
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return command
}

// loadModel loads the strategy that spec names, with a notice if the Z3 here is not the one that it was trained on.
// It also returns the Z3 here, or the model's own if there is none.
func loadModel(spec string, status *statusLine) (models.Model, strategy.Z3, error) {
	model, err := models.Load(spec)
	if err != nil {
		return model, strategy.Z3{}, err
	}
	return model, noteVersion(model, status), nil
}

// loadModels is loadModel for a spec that may have a plan too. Of a plan alone, model has only the name and the logic.
func loadModels(spec string, status *statusLine) (model, plan models.Model, err error) {
	loaded, isPlan, err := models.LoadAny(spec)
	if err != nil {
		return model, plan, err
	}
	if !isPlan {
		noteVersion(loaded, status)
		return loaded, plan, nil
	}
	if info, err := os.Stat(spec); err == nil && !info.IsDir() {
		return models.Model{Name: loaded.Name, Logic: loaded.Logic}, loaded, nil
	}
	model, _, err = loadModel(spec, status)
	return model, loaded, err
}

func noteVersion(model models.Model, status *statusLine) strategy.Z3 {
	choice, err := solver.ForTrials()
	if err != nil {
		return strategy.Z3Version(model.Z3Version)
	}
	if notice := model.VersionNotice(choice.Version); notice != "" {
		status.notify(notice)
	}
	return strategy.Z3Version(choice.Version)
}
