"""Checks of trees and witnesses. Nothing here knows a search."""
